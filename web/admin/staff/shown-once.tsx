// Secrets that the server gives only once.
import type { ComponentChildren, JSX } from "preact";
import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Dialog } from "../parts/dialog.tsx";
import { dateTime } from "../parts/formats.ts";
import { CopyButton } from "../parts/handing-over.tsx";

interface ShownOnceProps {
  title: string;
  secret: string;
  /** The copy button's words. */
  copy: string;
  onClose: () => void;
  children: ComponentChildren;
}

export function ShownOnce({ title, secret, copy, onClose, children }: ShownOnceProps): JSX.Element {
  return (
    <Dialog title={title} onClose={onClose}>
      {children}
      <code class="block" dir="ltr" translate={false}>
        {secret}
      </code>
      <p class="notice">{say("shown_once")}</p>
      <div class="actions closing">
        <CopyButton class="primary" label={copy} text={secret} />
        <button type="button" onClick={onClose}>
          {say("done")}
        </button>
      </div>
    </Dialog>
  );
}

interface ShownLinkProps {
  name: string;
  link: Schemas["ConsoleLink"];
  onClose: () => void;
}

export function ShownLink({ name, link, onClose }: ShownLinkProps): JSX.Element {
  return (
    <ShownOnce title={say("staff_link")} secret={link.url} copy={say("copy_link")} onClose={onClose}>
      <p>{say("staff_link_pass_on", { name, date: dateTime(link.expires_at) })}</p>
    </ShownOnce>
  );
}
