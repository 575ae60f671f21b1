import { offerSignOut } from "../journey.ts";

offerSignOut();
