import { LANGUAGES } from "../../shared/words.ts";
import "../preferences.ts";
import "../started.ts";
import { carryInvitation } from "../invitation.ts";
import { nameLanguageLinks } from "../language-links.ts";

nameLanguageLinks();
carryInvitation();
if (LANGUAGES.length === 1) location.replace(`/${LANGUAGES[0]}/${location.search}${location.hash}`);
