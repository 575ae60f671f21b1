// What the clients did and were told, from which follows what must be stored.
import { EventEmitter, once } from "node:events";

export class Diary {
  /** Each has a `group`: the list, shared among them, of all who have been merged into one. Its first stays. */
  people = [];
  /** `{ person, task, body, spokenAt }`, and the recording's `id` once it is acknowledged. */
  takes = [];
  /** `{ people, task, from, until }`: of one task or of all, at some moment within that time. */
  deletions = [];
  /** `{ id, count }`, where `count` is how many tasks it gives each of the crowd, if it is for them. */
  jobs = [];
  /** How often each thing happened. */
  tally = {};
  #answered = 0;
  #answers = new EventEmitter();

  note(what, times = 1) {
    this.tally[what] = (this.tally[what] ?? 0) + times;
  }

  /** A take has been acknowledged or dropped. */
  noteAnswer() {
    this.#answered++;
    this.#answers.emit("answer");
  }

  async afterAnswers(count) {
    while (this.#answered < count) await once(this.#answers, "answer");
  }

  get living() {
    return this.people.filter((person) => !person.isErased);
  }

  /** A take that was spoken while a deletion was on its way can go or stay. */
  fateOf({ person, task, spokenAt }) {
    const own = this.deletions.filter((one) => one.people.includes(person) && (one.task ?? task) === task);
    if (person.isErased || own.some(({ from }) => spokenAt < from)) return "gone";
    return own.some(({ until }) => spokenAt <= until) ? "either" : "kept";
  }
}
