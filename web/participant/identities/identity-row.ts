// One way to sign in, as the list and the question before its removal show it.
import type { Schemas } from "../../shared/api.ts";
import { dateAndTime, say } from "../../shared/words.ts";
import { showAddress } from "../methods/address.ts";
import { create } from "../page.ts";

export type Identity = Schemas["Identity"];

export function detailsOf({ method, email, works, created_at }: Identity): HTMLElement[] {
  const added = say("added_on", { date: dateAndTime(created_at) });
  return [
    create("strong", {}, nameOf(method)),
    ...(email ? [create("span", {}, showAddress(email))] : []),
    create("span", { className: "step" }, works ? added : say("no_longer_works")),
  ];
}

/** Without `remove`, it has no button. */
export function identityRow(identity: Identity, remove?: () => void): HTMLElement {
  const words = create("p", { id: `identity-${identity.id}`, className: "identity" }, ...detailsOf(identity));
  if (!remove) return create("li", {}, words);
  const button = create("button", { type: "button", onclick: remove }, say("remove"));
  button.setAttribute("aria-describedby", words.id);
  return create("li", {}, words, create("div", {}, button));
}

/** A provider that the program has dropped has only its ID left. */
function nameOf(method: string): string {
  if (method === "email") return say("email");
  if (method === "account-number") return say("account_number");
  const buttons = [...document.querySelectorAll<HTMLElement>("[data-provider]")];
  return buttons.find(({ dataset }) => dataset.provider === method)?.dataset.name ?? method;
}
