// Joining and leaving, and this device's part in them.
import { api } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { forgetSitting } from "../device/notes.ts";
import { type Me, noteStudies } from "../journey.ts";
import { askFirst } from "../my-data/confirmation.ts";
import type { OwnStudy, WayIn } from "./cards.ts";

export function join(way: WayIn): Promise<Me> {
  return change(() => api("POST /me/studies", { body: way }));
}

export function declineInvitation({ id }: OwnStudy): Promise<Me> {
  return api("DELETE /me/studies/{id}", { path: { id } });
}

export function askToLeave({ id, name }: OwnStudy, then: () => Promise<void>): void {
  askFirst({
    name: "leave",
    subject: { text: name, language: "" },
    consequences: ["leave_tasks", "leave_staff", "leave_recordings", "leave_rest", "leave_return"].map((key) =>
      say(key),
    ),
    async carryOut() {
      await change(() => api("DELETE /me/studies/{id}", { path: { id } }));
      await then();
    },
  });
}

async function change(ask: () => Promise<Me>): Promise<Me> {
  // Even if the reply is lost, no tab may record on under the sitting from before.
  await forgetSitting();
  const me = await ask();
  noteStudies(me);
  return me;
}
