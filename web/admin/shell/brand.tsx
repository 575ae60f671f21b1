import type { JSX } from "preact";

export function Brand(): JSX.Element {
  return (
    <p class="brand">
      <img src={document.getElementById("console")?.dataset.icon} alt="" height="32" />
      {document.body.dataset.program}
    </p>
  );
}
