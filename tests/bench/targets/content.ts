// Programs in the six languages of the interface.
import { consent, SMALLEST, taskset } from "../../support/content.ts";
import { prompts } from "../../support/scale-speaker.ts";

const WORDS = {
  en: "please open the window near my garden today",
  es: "mañana abriré la ventana del jardín pequeño aquí",
  fr: "demain ouvrez la fenêtre près du café d’été",
  hi: "कृपया आज मेरे बगीचे की खिड़की खोल दीजिए",
  ja: "今日は 庭の 窓を 開けて ください 温かい 水と 友達",
  ar: "افتح النافذة القريبة من حديقتي اليوم يا صديقي",
};

/** The tasks are shared out among the languages, a taskset for each. */
export function sixLanguages(tasks) {
  const languages = Object.keys(WORDS);
  const own = (language) => {
    const lines = prompts(Math.ceil(tasks / languages.length), language, WORDS[language]);
    return {
      ...(language !== "en" && consent(`main-${language}`, { language })),
      ...taskset(`sentences-${language}`, lines, ['pick = "all"'], language),
    };
  };
  return {
    ...SMALLEST,
    ...Object.assign({}, ...languages.map(own)),
    "content/program.toml": `name = "Large"\nlanguages = ${JSON.stringify(languages)}\nsign_in = ["account-number"]\n`,
  };
}
