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

/** It was required, and belongs to a study. */
function isStudys({ on_withdrawal: term }: Withdrawal, owners: string[]): boolean {
  return term !== null && owners.length > 0;
}

/** `owners` are the studies that the consent belongs to. */
export async function consequencesOf(speaker: string, withdrawal: Withdrawal, owners: string[]): Promise<string[]> {
  const { on_withdrawal: term, stops_recording: stops, kept, excluded, erased } = withdrawal;
  const isForStudy = isStudys(withdrawal, owners);
  const studies = isForStudy || withdrawal.leaves ? await ownStudies() : [];
  const left = studies.find(({ id }) => id === withdrawal.leaves);
  const isAskedAgain =
    isForStudy && studies.some((own) => own !== left && own.state === "member" && owners.includes(own.id));
  // Recordings made under another version follow its term, and then only the counts tell the truth.
  const others = { keep: excluded + erased, exclude: kept + erased, erase: kept + excluded };
  const fate = others[term ?? "keep"] > 0 ? "term_mixed" : `term_${term ?? "optional"}`;
  const unsent = await unsentAtStake(speaker);
  return [
    ...(left ? [say("leaves", { study: nameOf(left) })] : []),
    say(isAskedAgain ? "agree_or_leave" : stops ? "stops" : "goes_on"),
    isForStudy ? `${say(fate)} ${say("term_study")}` : say(fate),
    ...counted("count_kept", kept),
    ...counted("count_excluded", excluded),
    ...counted("count_erased", erased),
    ...(stops && !isForStudy ? unsent : []),
    ...(isForStudy && unsent.length > 0 ? [say("unsent_for_study")] : []),
    ...(withdrawal.wipes_journal_copy ? [say("wipes_copy")] : []),
    say("not_recalled"),
    ...(erased > 0 ? [say("history")] : []),
  ];
}

/** Call once the server has the withdrawal. After that of a study's consent, the server still takes the main tasks. */
export async function followWithdrawal(speaker: string, withdrawal: Withdrawal, owners: string[]): Promise<void> {
  await forgetSitting();
  if (withdrawal.stops_recording && !isStudys(withdrawal, owners)) await dropUnsent(speaker);
}
