// Going to a provider such as Google, and reading what it sends back.
import type { Schemas } from "../../shared/api.ts";
import { action, whileWaiting } from "../page.ts";

export function offerProviders(begin: (provider: string) => Promise<Schemas["ProviderPage"]>): void {
  for (const button of document.querySelectorAll<HTMLElement>("[data-provider]")) {
    button.onclick = action(async () => {
      const { url } = await whileWaiting("leaving", () => begin(button.dataset.provider ?? ""));
      location.assign(url);
    });
  }
}

/** As `/callback/` passed it on. A provider that gives no code was cancelled, or refused. */
export function providerAnswer(): Schemas["ProviderAnswer"] | "cancelled" | undefined {
  const answer = new URLSearchParams(location.hash.slice(1));
  const [state, code] = [answer.get("state"), answer.get("code")];
  if (!state) return undefined;
  return code ? { state, code, iss: answer.get("iss") } : "cancelled";
}
