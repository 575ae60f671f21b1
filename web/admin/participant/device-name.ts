import Bowser from "bowser";
import { say } from "../../shared/words.ts";

/** Far longer than any browser's. A device may report anything, and the parser is all regular expressions. */
const LONGEST_AGENT: number = 500;

/** Such as "Safari 17 on iOS". */
export function deviceName({ user_agent }: Record<string, unknown>): string {
  if (typeof user_agent !== "string" || !user_agent) return say("unknown_device");
  const { browser, os } = Bowser.parse(user_agent.slice(0, LONGEST_AGENT));
  const name = `${browser.name ?? ""} ${browser.version?.split(".")[0] ?? ""}`.trim();
  return name && os.name ? say("browser_on", { browser: name, system: os.name }) : name || say("unknown_device");
}
