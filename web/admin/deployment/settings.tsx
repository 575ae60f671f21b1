// What owners choose for the whole deployment.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { BoundedField, Checkbox, submitting } from "../parts/field.tsx";
import { Panel } from "../parts/heading.tsx";
import { Failure, Loaded, Refusal, refresh, useAction, useLoad } from "../parts/loading.tsx";
import { toggled } from "../parts/selection.tsx";
import { announce } from "../parts/toast.tsx";
import { nameOfMethod } from "../sign-in/method-name.ts";
import { MAX_TOKEN_DAYS } from "../staff/new-token.tsx";

const MAX_STAFF_HOURS: number = 720;

/** Holds only what has been touched, so a fellow owner's change to the rest is not undone. */
interface Edits {
  off?: string[];
  hours?: string;
  days?: string;
}

function Form({ loaded }: { loaded: Schemas["SettingsView"] }): JSX.Element {
  const [saved, setSaved] = useState(loaded);
  const [edits, setEdits] = useState<Edits>({});
  const { run, isBusy, error } = useAction();
  const { off = saved.staff_methods_off, hours = String(saved.staff_hours), days = String(saved.token_days) } = edits;
  const edit = (more: Edits): void => setEdits({ ...edits, ...more });
  const save = async (): Promise<void> => {
    if (saved.staff_methods.every(({ id }) => off.includes(id))) throw new Refusal(say("keep_a_method"));
    const body = {
      staff_methods_off: edits.off,
      staff_hours: edits.hours ? Number(hours) : undefined,
      token_days: edits.days ? Number(days) : undefined,
    };
    setSaved(await api("PATCH /settings", { body }));
    setEdits({});
    announce(say("saved"));
    refresh();
  };
  return (
    <form onSubmit={submitting(() => run(save))}>
      <fieldset class="field">
        <legend>{say("staff_methods")}</legend>
        {saved.staff_methods.map((method) => (
          <Checkbox
            key={method.id}
            label={nameOfMethod(method)}
            value={!off.includes(method.id)}
            onChange={(isOn) => edit({ off: toggled(off, [method.id], !isOn) })}
          />
        ))}
        <div role="status">
          {off.some((id) => !saved.staff_methods_off.includes(id)) && <p class="notice">{say("method_off_warning")}</p>}
        </div>
      </fieldset>
      <BoundedField
        type="number"
        required
        min={1}
        max={MAX_STAFF_HOURS}
        label={say("staff_hours")}
        value={hours}
        onChange={(typed) => edit({ hours: typed })}
      />
      <BoundedField
        type="number"
        required
        min={1}
        max={MAX_TOKEN_DAYS}
        label={say("token_days")}
        value={days}
        onChange={(typed) => edit({ days: typed })}
      />
      <Failure error={error} />
      <button type="submit" class="primary" aria-disabled={isBusy}>
        {say("save")}
      </button>
    </form>
  );
}

export function Settings(): JSX.Element {
  const settings = useLoad(() => api("GET /settings"));
  return (
    <Panel title={say("settings")} about={say("settings_about")}>
      <Loaded from={settings} keep>
        {(loaded) => <Form loaded={loaded} />}
      </Loaded>
    </Panel>
  );
}
