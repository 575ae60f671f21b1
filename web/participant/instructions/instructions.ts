import { offerSignOut } from "../sign-out.ts";

offerSignOut();
