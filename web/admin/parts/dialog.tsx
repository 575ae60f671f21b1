import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { say } from "../../shared/words.ts";
import { submitting } from "./field.tsx";
import { focusHeading } from "./heading.tsx";
import { Icon } from "./icon.tsx";
import { Failure, useAction } from "./loading.tsx";

interface DialogProps {
  title: string;
  /** Must stop drawing the dialog. */
  onClose: () => void;
  wide?: boolean;
  children: ComponentChildren;
}

/** Of the dialog that has just gone. One that takes its place, as a result takes a form's, goes back there too. */
let lastOpener: Element | null = null;

/** Open for as long as it is drawn. Focus starts on its first field, or its title, and goes back afterwards. */
export function Dialog({ title, onClose, wide, children }: DialogProps): JSX.Element {
  const [dialog, id] = [useRef<HTMLDialogElement>(null), useId()];
  useLayoutEffect(() => {
    const [opener, element] = [lastOpener ?? document.activeElement, dialog.current];
    element?.showModal();
    const field = element?.querySelector<HTMLElement>(
      ".field :is(input, select, textarea):not([type=radio]:not(:checked))",
    );
    (field ?? element?.querySelector("h2"))?.focus();
    return () => {
      lastOpener = opener;
      queueMicrotask(() => {
        lastOpener = null;
        if (document.activeElement !== document.body) return;
        if (opener instanceof HTMLElement && opener.isConnected) opener.focus();
        else focusHeading();
      });
    };
  }, []);
  return (
    <dialog ref={dialog} class={wide ? "wide" : undefined} aria-labelledby={id} onClose={onClose}>
      <div class="dialog-title">
        <h2 id={id} tabIndex={-1}>
          {title}
        </h2>
        <button type="button" class="bare" aria-label={say("close")} onClick={onClose}>
          <Icon name="close" />
        </button>
      </div>
      {children}
    </dialog>
  );
}

interface FormDialogProps extends DialogProps {
  /** The button's words, which name what it does. */
  confirm: string;
  danger?: boolean;
  isReady?: boolean;
  /** The dialog closes once this succeeds, unless it gives "stay". If it fails, the dialog says why and keeps what was typed. */
  act: () => Promise<unknown>;
}

export function FormDialog({ confirm, danger, isReady = true, act, children, ...frame }: FormDialogProps): JSX.Element {
  const { run, isBusy, error } = useAction();
  const buttons = useRef<HTMLDivElement>(null);
  // Enter in a long form's first field would otherwise fail out of sight.
  useLayoutEffect(() => void (error && buttons.current?.scrollIntoView({ block: "nearest" })), [error]);
  return (
    <Dialog {...frame}>
      <form onSubmit={submitting(() => isReady && run(async () => (await act()) === "stay" || frame.onClose()))}>
        {children}
        <Failure error={error} />
        <div class="actions closing" ref={buttons}>
          <button type="submit" class={danger ? "danger" : "primary"} aria-disabled={isBusy || !isReady}>
            {confirm}
          </button>
          <button type="button" onClick={frame.onClose}>
            {say("cancel")}
          </button>
        </div>
      </form>
    </Dialog>
  );
}

interface OpenerProps {
  label: ComponentChildren;
  /** In place of `label`, for a screen reader, where many buttons have the same. */
  name?: string;
  class?: string;
  children: (close: () => void) => ComponentChildren;
}

/** A button, and the dialog that it opens. */
export function Opener({ label, name, class: look, children }: OpenerProps): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button type="button" class={look} aria-label={name} aria-haspopup="dialog" onClick={() => setOpen(true)}>
        {label}
      </button>
      {isOpen && children(() => setOpen(false))}
    </>
  );
}
