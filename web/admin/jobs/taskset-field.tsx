import type { JSX } from "preact";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { nameOfLanguage } from "../parts/facts.tsx";
import { SelectField } from "../parts/field.tsx";
import { explain, useLoad } from "../parts/loading.tsx";

interface TasksetFieldProps {
  value: string;
  onChange: (id: string) => void;
  /** The words for choosing none. */
  blank: string;
  hint?: string;
  offers: (taskset: Schemas["TasksetStats"]) => boolean;
}

export function TasksetField({ blank, offers, ...field }: TasksetFieldProps): JSX.Element {
  const tasksets = useLoad(() => api("GET /tasksets", { query: { limit: 1000 } }));
  const options = (tasksets.value?.items ?? []).filter(offers).map(({ id, name, language }) => ({
    value: id,
    label: language ? `${name} (${nameOfLanguage(language)})` : name,
  }));
  return (
    <SelectField
      {...field}
      label={say("taskset")}
      options={[{ value: "", label: blank }, ...options]}
      error={tasksets.error !== undefined && explain(tasksets.error)}
    />
  );
}
