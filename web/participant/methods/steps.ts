// Keeps a page's view in the tab's history, so that Back works, and a phone that reloads the tab loses nothing.
import { showProblem, showView } from "../page.ts";

export interface Step {
  view: string;
  email?: string;
  /** A study's ID, for which the mail was asked in place of an address. */
  externalId?: string;
  /** Who was signed in when the mail was asked for. */
  who?: string;
  identity?: string;
}

const preparations: Map<string, (step: Step) => void> = new Map();
let firstView: string = "";

export function beforeView(view: string, prepare: (step: Step) => void): void {
  preparations.set(view, prepare);
}

export function currentStep(): Step {
  const step: Step | null = history.state;
  // The program may have dropped a method since.
  return step && document.getElementById(step.view) ? step : { view: firstView };
}

/** Shows the step that the tab was at, or else the page's first view. */
export function followSteps(): void {
  firstView = document.querySelector(".view")?.id ?? "";
  for (const button of document.querySelectorAll<HTMLElement>("[data-step]")) {
    button.onclick = () => goTo({ view: button.dataset.step || firstView });
  }
  addEventListener("popstate", show);
  show();
}

export function goTo(step: Step): void {
  history.pushState(step, "");
  show();
}

/** Leaves a step that is done, and that Back should not bring again. */
export function returnToFirst(): void {
  returnTo(null);
}

export function returnTo(step: Step | null): void {
  history.replaceState(step, "");
  show();
}

function show(): void {
  const step = currentStep();
  showProblem();
  preparations.get(step.view)?.(step);
  // Preparing may have led to another step.
  showView(currentStep().view);
}
