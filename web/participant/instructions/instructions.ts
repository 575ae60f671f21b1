import { keepPage } from "../offline/keep-page.ts";
import { offerSignOut } from "../sign-out.ts";
import { showUnsent } from "../unsent/panel.ts";

offerSignOut();
showUnsent();
void keepPage();
