// The trip to an OpenID Connect provider and back.
import { api } from "../../shared/api.ts";
import { LANGUAGE, say } from "../../shared/words.ts";
import { Refusal } from "../parts/loading.tsx";
import { recall, remember } from "../parts/stored.ts";
import type { Arrival } from "./arrival.ts";

export async function leaveFor(provider: string): Promise<void> {
  const { url } = await api("POST /console/provider", { body: { provider, language: LANGUAGE } });
  remember("sessionStorage", "left-from", location.hash);
  location.assign(url);
}

/** The screen that was asked for before the trip. */
export function leftFrom(): string {
  const hash = recall<string>("sessionStorage", "left-from");
  return hash?.startsWith("#/") ? hash : "";
}

export async function finishTrip({ state, code, iss, error }: Arrival & { from: "provider" }): Promise<void> {
  if (error || !code) throw new Refusal(error === "access_denied" ? say("provider_declined") : say("sign_in_failed"));
  await api("POST /console/provider/finish", { body: { state, code, iss } });
}
