import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { Empty } from "../parts/heading.tsx";
import { isAdmin, seesWholeProgram } from "../parts/staff.ts";

/** What a new program or study shows. */
export function Nobody(): JSX.Element {
  return (
    <Empty title={say("nobody")}>
      <p>{say("nobody_hint")}</p>
      <div class="actions">
        <a class="button primary" href="#/invitations">
          {say("make_invitation")}
        </a>
        {isAdmin() && (
          <a class="button" href="#/add">
            {say("add_participants")}
          </a>
        )}
      </div>
      {seesWholeProgram() && (
        <p>
          {say("demo_hint")} <code>npx sayso demo</code>
        </p>
      )}
    </Empty>
  );
}
