import { carryInvitation } from "../invitation.ts";
import { offerMethods } from "../methods/entrance.ts";
import { warnIfInsecure } from "../signing-in.ts";
import { showUnsent } from "../unsent/panel.ts";
import { offerIdForm } from "./by-id.ts";
import { offerNumberForm } from "./number-form.ts";

carryInvitation();
offerNumberForm();
offerIdForm();
// With account numbers alone, the page is just their form.
if (document.querySelector(".view")) offerMethods("sign-in");
warnIfInsecure();
showUnsent();
