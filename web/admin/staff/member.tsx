// Changes to one member of staff.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { FormDialog } from "../parts/dialog.tsx";
import { refresh } from "../parts/loading.tsx";
import { askWhoIsSignedIn, seesWholeProgram, signedIn } from "../parts/staff.ts";
import { announce } from "../parts/toast.tsx";
import { loadStudies } from "../shell/study-view.ts";
import { startAfresh } from "../sign-in/sign-out.ts";
import { overreach, useGrant } from "./grant.tsx";
import { nameOfMember } from "./labels.tsx";
import { endOf, LastDayField, lastDayOf } from "./last-day.tsx";
import { ShownLink } from "./shown-once.tsx";

export interface MemberDialogProps {
  member: Schemas["StaffMember"];
  onClose: () => void;
}

export function isSelf({ id }: Schemas["StaffMember"]): boolean {
  return id === signedIn.value?.id;
}

/** A change to their own membership may have taken away this screen, or the whole console. */
async function changed(member: Schemas["StaffMember"], done: string): Promise<void> {
  if (isSelf(member) && !(await askWhoIsSignedIn())) return startAfresh();
  if (isSelf(member)) await loadStudies();
  announce(done);
  refresh();
}

export function EditMember({ member: latest, onClose }: MemberDialogProps): JSX.Element {
  // Only what differs from the start is sent, so a colleague's change meanwhile is not undone.
  const [member] = useState(latest);
  const had = lastDayOf(member.expires_at);
  const [lastDay, setLastDay] = useState(had);
  const grant = useGrant(member, "owner");
  const save = async (): Promise<void> => {
    const { role, studies } = grant.read();
    const body = {
      role: role === member.role ? undefined : role,
      studies: JSON.stringify(studies) === JSON.stringify(member.studies) ? undefined : studies,
      expires_at: lastDay === had ? undefined : endOf(lastDay),
    };
    await api("PATCH /staff/{id}", { path: { id: member.id }, body }).catch(overreach);
    await changed(member, say("saved"));
  };
  const title = say("edit_title", { id: nameOfMember(member.email, member.id) });
  return (
    <FormDialog title={title} confirm={say("save")} act={save} onClose={onClose}>
      {grant.fields}
      <LastDayField value={lastDay} onChange={setLastDay} had={had} />
      {isSelf(member) ? <p class="notice">{say("this_is_you")}</p> : <p class="quiet">{say("edit_member_about")}</p>}
    </FormDialog>
  );
}

export function RemoveMember({ member, onClose }: MemberDialogProps): JSX.Element {
  const name = nameOfMember(member.email, member.id);
  const remove = async (): Promise<void> => {
    await api("DELETE /staff/{id}", { path: { id: member.id } });
    await changed(member, say("member_removed", { name }));
  };
  return (
    <FormDialog title={say("remove_member", { name })} confirm={say("remove")} danger act={remove} onClose={onClose}>
      <p>{seesWholeProgram() ? say("remove_member_about") : say("remove_colleague_about")}</p>
      {isSelf(member) && <p class="notice">{say("this_is_you")}</p>}
    </FormDialog>
  );
}

export function LinkMember({ member, onClose }: MemberDialogProps): JSX.Element {
  const [link, setLink] = useState<Schemas["ConsoleLink"]>();
  const name = nameOfMember(member.email, member.id);
  const make = async (): Promise<unknown> => {
    setLink(await api("POST /staff/{id}/link", { path: { id: member.id } }).catch(overreach));
    return "stay";
  };
  if (link) return <ShownLink name={name} link={link} onClose={onClose} />;
  return (
    <FormDialog title={say("staff_link")} confirm={say("make_link")} act={make} onClose={onClose}>
      <p>{say("staff_link_about", { name })}</p>
    </FormDialog>
  );
}
