// A program of 10,000 participants that grows to 100,000 and then to 1,000,000 recordings.
import { parseEnv } from "node:util";
import { Person } from "./client.ts";
import { consent, SCALES, SMALLEST, study, taskset, tasksetOf, VARIED } from "./content.ts";
import { Loader, SITTING } from "./loader.ts";
import { partner } from "./members.ts";
import { METER } from "./meter.ts";
import { SYMPTOMS } from "./own-data.ts";
import { Provider } from "./provider.ts";
import { Rig } from "./rig.ts";
import { DEVICE, prompts, Speaker, untilMeasured } from "./scale-speaker.ts";

const RARE_MEMBERS = 20;
/** Of each participant whose requests are measured. */
const OWN_SITTINGS = 20;

const question = (id, identifying) =>
  `[[question]]\nid = "${id}"\ntype = "text"\nlabel = "Your ${id}"\nidentifying = ${identifying}\n`;
export const ANSWERS = { name: "Margaret Okonkwo", condition: "Parkinson's disease, since 2019", region: "Scotland" };

const filesWith = (provider) => ({
  ...SMALLEST,
  ...VARIED,
  ...SCALES,
  "content/program.toml": `name = "Large"\nlanguages = ["en"]\nsign_in = ["account-number", "email", "google"]\n${provider.table("google")}`,
  "content/sign-up.toml": question("name", true) + question("condition", false) + question("region", false),
  "content/journal.toml": SYMPTOMS,
  ...taskset("sentences", prompts(1000, "sentences")),
  ...taskset("thousand", prompts(1000, "thousand"), []),
  ...taskset("large", prompts(50_000, "large"), []),
  ...study("clinic", { open: true }),
  ...consent("clinic-terms", { studies: ["clinic"] }),
  ...tasksetOf(["clinic"], "clinic-words", prompts(400, "clinic")),
  ...study("rare", { open: true }),
});

/**
 * A quarter are in the study `clinic`, and half of those record its own tasks. The 20 members of `rare`, and those
 * whose requests are measured, have made all their recordings by the first size. Recordings have no audio.
 */
export class LargeProgram {
  rig;
  provider;
  /** Clients of staff, by what they see. */
  staff;
  /** One in no study, one in `clinic`, and for each size one in `clinic` who may be changed and erased. */
  people;
  /** How long the counters took over the ledger's entries, at the last growth. */
  folding;
  recordings = 0;
  #models = {};
  #tasks = {};
  #crowd = [];
  #turn = 0;

  constructor(scale = 1) {
    this.participants = 10_000 * scale;
    this.sizes = [100_000 * scale, 1_000_000 * scale];
  }

  /** Gives the running rig, with the meter or as shipped. It never shrinks. */
  async serve({ size = this.sizes[1], metered = false } = {}) {
    if (!this.rig) await this.#open();
    for (const next of this.sizes) if (next > this.recordings && next <= size) await this.#grow(next);
    await this.rig.stop();
    this.rig.settings = metered ? { hooks: [METER] } : { bare: true };
    return this.rig.start();
  }

  async remove() {
    await this.rig?.remove();
    this.provider?.stop();
  }

  async #open() {
    this.provider = await Provider.start();
    const rig = Object.assign(new Rig(filesWith(this.provider), { bare: true }), { provider: this.provider });
    this.rig = rig;
    Object.assign(rig.variables, parseEnv(Provider.variables("google")));
    this.provider.register(await rig.start());
    const [main, clinic, rare, ...spare] = [
      await this.#signUp(),
      await this.#signUp("clinic"),
      await this.#signUp("rare"),
      await this.#signUp("clinic"),
      await this.#signUp("clinic"),
    ];
    this.people = { main, clinic, rare, spare };
    this.staff = { program: rig.owner, clinic: await partner(rig, "clinic"), rare: await partner(rig, "rare") };
    for (const id of ["sentences", "clinic-words"])
      this.#tasks[id] = clinic.tasks.filter((task) => task.taskset === id);
    const model = async (person, taskset) => {
      const { id } = await new Speaker(person).say({ task: this.#tasks[taskset][0].id });
      return { taskset, model: id };
    };
    this.#models = {
      main: await model(main, "sentences"),
      member: await model(clinic, "sentences"),
      own: await model(clinic, "clinic-words"),
      rare: await model(rare, "sentences"),
    };
    await untilMeasured(rig);
  }

  async #signUp(study = undefined) {
    const [{ last }] = this.rig.sql("SELECT ifnull(max(number), 0) AS last FROM ledger");
    const person = await Person.enrolled(this.rig, { study, answers: ANSWERS });
    for (const { id, version } of await person.due()) await person.answer(id, version);
    person.sitting = (await person.ok("/me/sittings", { device: DEVICE })).id;
    const ledger = this.rig.sql("SELECT entry FROM ledger WHERE number > ?", last).map(({ entry }) => entry);
    return Object.assign(person, { ledger });
  }

  /** Copies the people, and gives the sittings of those who record only at first. */
  #populate(loader) {
    const { main, clinic, rare, spare } = this.people;
    const few = [rare.speaker, ...loader.copyPerson(rare, RARE_MEMBERS - 1)];
    const many = this.participants - RARE_MEMBERS - 4;
    const [members, others] = [loader.copyPerson(clinic, many / 4), loader.copyPerson(main, (many * 3) / 4)];
    this.#crowd = members.flatMap((speaker, at) => [
      { speaker, ...this.#models[at % 2 ? "member" : "own"] },
      ...others.splice(0, 3).map((other) => ({ speaker: other, ...this.#models.main })),
    ]);
    const history = ({ speaker }, kinds) =>
      Array.from({ length: OWN_SITTINGS }, (_, at) => ({ speaker, ...this.#models[kinds[at % kinds.length]] }));
    const measured = [history(main, ["main"]), ...[clinic, ...spare].map((one) => history(one, ["own", "member"]))];
    return [...measured.flat(), ...[...few, ...few].map((speaker) => ({ speaker, ...this.#models.rare }))];
  }

  async #grow(size) {
    const { rig } = this;
    const [{ file }] = rig.sql("SELECT file FROM pragma_database_list WHERE name = 'main'");
    await rig.stop();
    {
      using loader = new Loader(file);
      const sittings = this.recordings ? [] : this.#populate(loader);
      while (sittings.length * SITTING < size - this.recordings) {
        sittings.push(this.#crowd[this.#turn++ % this.#crowd.length]);
      }
      loader.record(sittings, this.#tasks);
    }
    rig.settings = { bare: true };
    await rig.start();
    const start = performance.now();
    await rig.owner.ok("/stats");
    this.folding = { recordings: size - this.recordings, ms: performance.now() - start };
    this.recordings = size;
    // The cron job replaces a long ledger by its sums, which the counters then read.
    await rig.cron();
    await rig.owner.ok("/stats");
  }
}
