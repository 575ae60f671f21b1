// Shows what has not been sent, and offers it for download.
import { say, sayCount } from "../../shared/words.ts";
import { lastSpeaker } from "../journey.ts";
import { action, element, write, writeOrHide } from "../page.ts";
import { takeButton, takeRow } from "../take-row.ts";
import type { Parcel } from "./delivery.ts";
import { download, downloadAll } from "./download.ts";
import { Outbox } from "./outbox.ts";

/** Each with the state that it was drawn in. */
const rows: Map<Parcel, { state: string; row: HTMLElement }> = new Map();

/** For pages other than the recorder. They send what waits, too. */
export function showUnsent(onSent?: () => void): void {
  const speaker = lastSpeaker.read();
  if (!speaker) return;
  const outbox = new Outbox(speaker);
  let waited = 0;
  const onChange = (): void => {
    drawUnsent(outbox);
    if (waited > 0 && outbox.parcels.length === 0) onSent?.();
    waited = outbox.parcels.length;
  };
  void outbox.start({ onChange });
}

/** While `isHushed`, nothing changes that a screen reader would speak of. */
export function drawUnsent(outbox: Outbox, isHushed: boolean = false): void {
  const { parcels } = outbox;
  const count = (state: string): number => parcels.filter((parcel) => stateOf(parcel) === state).length;
  write(
    "sending",
    count("waiting") > 0 ? sayCount("on_device", count("waiting")) : outbox.isAllSent ? say("all_sent") : "",
  );
  element("unsent-details").hidden = parcels.length === 0;
  element("download-all").onclick ??= action(() => downloadAll(outbox.parcels));
  drawRows(outbox);
  if (isHushed) return;

  const mustSignIn = outbox.isSignedOut && parcels.length > 0;
  const warnings = [
    count("only_in_page") && "only_in_page",
    mustSignIn && "signed_out",
    parcels.some((parcel) => parcel.isPaused) && "paused",
    count("refused") && "refused",
    outbox.hasLostTakes && "vanished",
  ];
  const warning = warnings.flatMap((key) => (key ? say(key) : [])).join(" ");
  if (warning && element("unsent-warning").hidden) element<HTMLDetailsElement>("unsent-details").open = true;
  writeOrHide("unsent-warning", warning);
  // Leaving this page would lose a take that only it holds.
  element("unsent-sign-in")
    .querySelector("a")
    ?.setAttribute("target", outbox.needsPage ? "_blank" : "_self");
  element("unsent-sign-in").hidden = !mustSignIn || location.pathname.endsWith("/sign-in/");
}

function stateOf(parcel: Parcel): string {
  return parcel.isRefused ? "refused" : parcel.wav ? "only_in_page" : "waiting";
}

function drawRows(outbox: Outbox): void {
  const parcels = new Set(outbox.parcels);
  for (const [parcel, { state, row }] of rows) {
    if (parcels.has(parcel) && state === stateOf(parcel)) continue;
    if (row.contains(document.activeElement)) element("unsent").focus();
    row.remove();
    rows.delete(parcel);
  }
  for (const parcel of parcels) {
    if (rows.has(parcel)) continue;
    const { take } = parcel;
    const state = stateOf(parcel);
    const discard = async (): Promise<void> => void (confirm(say("discard_sure")) && (await outbox.discard(parcel)));
    const buttons = [takeButton(say("download"), () => download(parcel))];
    if (parcel.isRefused) buttons.push(takeButton(say("discard"), discard));
    const facts = { ...take, at: take.writtenAt, milliseconds: (take.samples / take.sampleRate) * 1000 };
    rows.set(parcel, {
      state,
      row: element("unsent-list").appendChild(takeRow(facts, say(`state_${state}`), buttons)),
    });
  }
}
