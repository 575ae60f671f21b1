// The table that `npm run bench` prints.
export const whole = (number) => Math.round(number).toLocaleString("en");
export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
export const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
export const seconds = (ms) => `${(ms / 1000).toFixed(ms < 1000 ? 2 : 1)} s`;

export async function timed(work) {
  const start = performance.now();
  const result = await work();
  return { result, ms: performance.now() - start };
}

export function markdown(head, rows) {
  return [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |\n`).join("");
}

const HEAD = ["What", "Target", "Figure", "Result"];

export class Report {
  #rows = [];
  #details = [];
  isBroken = false;

  target(what, target, figure, isMet) {
    this.#rows.push([what, target, figure, isMet ? "met" : "missed"]);
  }

  figure(what, figure) {
    this.#rows.push([what, "", figure, ""]);
  }

  failure(part, error) {
    this.isBroken = true;
    console.error(error);
    this.#rows.push([part, "", "Not measured: see the error above", "failed"]);
  }

  /** What lies behind a figure. It goes only into the file. */
  detail(title, text) {
    this.#details.push(`\n## ${title}\n\n${text}`);
  }

  get text() {
    const rows = [HEAD, ...this.#rows];
    const widths = HEAD.map((_, at) => Math.max(...rows.map((cells) => cells[at].length)));
    const line = (cells) => cells.map((cell, at) => cell.padEnd(widths[at])).join("  ");
    return rows.map((cells) => line(cells).trimEnd()).join("\n");
  }

  get markdown() {
    return markdown(HEAD, this.#rows) + this.#details.join("");
  }
}
