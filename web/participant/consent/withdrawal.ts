// What withdrawing a consent will do, in words, and this device's part in it.
import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { forgetSitting } from "../device/notes.ts";
import { nameOf, ownStudies } from "../studies/cards.ts";
import { dropUnsent } from "../unsent/drops.ts";
import { listTakes } from "../unsent/take-store.ts";

export type Withdrawal = Schemas["Withdrawal"];

/** A line for a list of consequences, or none if the count is 0. */
export function counted(key: string, count: number): string[] {
  return count > 0 ? [say(key, { count })] : [];
}

/** Says how many takes on this device would be dropped: all, or those of one task. */
export async function unsentAtStake(speaker: string, task?: string): Promise<string[]> {
  const takes = (await listTakes(speaker)) ?? [];
  return counted("count_unsent", takes.filter((take) => !task || take.task === task).length);
}

/** `owners` are the studies that the consent belongs to. */
export async function consequencesOf(speaker: string, withdrawal: Withdrawal, owners: string[]): Promise<string[]> {
  const { on_withdrawal: term, stops_recording: stops, kept, excluded, erased } = withdrawal;
  const isForStudy = term !== null && owners.length > 0;
  const studies = isForStudy || withdrawal.leaves ? await ownStudies() : [];
  const left = studies.find(({ id }) => id === withdrawal.leaves);
  const isAskedAgain =
    isForStudy && studies.some((own) => own !== left && own.state === "member" && owners.includes(own.id));
  // Recordings made under another version follow its term, and then only the counts tell the truth. A study's consent
  // leaves the main ones in use, whatever its term.
  const spared = isForStudy ? 0 : kept;
  const others = { keep: excluded + erased, exclude: spared + erased, erase: spared + excluded };
  const fate = others[term ?? "keep"] > 0 ? "term_mixed" : `term_${term ?? "optional"}`;
  return [
    ...(left ? [say("leaves", { study: nameOf(left) })] : []),
    say(isAskedAgain ? "agree_or_leave" : stops ? "stops" : "goes_on"),
    isForStudy ? `${say(fate)} ${say("term_study")}` : say(fate),
    ...counted("count_kept", kept),
    ...counted("count_excluded", excluded),
    ...counted("count_erased", erased),
    ...(stops ? await unsentAtStake(speaker) : []),
    ...(withdrawal.wipes_journal_copy ? [say("wipes_copy")] : []),
    say("not_recalled"),
    ...(erased > 0 ? [say("history")] : []),
  ];
}

/** Call once the server has the withdrawal. */
export async function followWithdrawal(speaker: string, { stops_recording: stops }: Withdrawal): Promise<void> {
  await forgetSitting();
  if (stops) await dropUnsent(speaker);
}
