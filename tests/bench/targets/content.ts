// A program in the six languages of the interface, with one large taskset.
import { consent, SMALLEST, taskset } from "../../support/content.ts";
import { prompts } from "../../support/scale-speaker.ts";

const LANGUAGES = ["en", "es", "fr", "hi", "ja", "ar"];

export function sixLanguages(tasks) {
  const own = (language) => ({
    ...consent(`main-${language}`, { language }),
    ...taskset(`first-${language}`, 10, ['pick = "all"'], language),
  });
  return {
    ...SMALLEST,
    ...Object.assign({}, ...LANGUAGES.slice(1).map(own)),
    "content/program.toml": `name = "Large"\nlanguages = ${JSON.stringify(LANGUAGES)}\nsign_in = ["account-number"]\n`,
    ...(tasks && taskset("large", prompts(tasks, "large"))),
  };
}
