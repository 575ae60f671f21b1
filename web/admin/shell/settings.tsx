import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { LANGUAGE, LANGUAGES, languageName, say } from "../../shared/words.ts";
import { FormDialog } from "../parts/dialog.tsx";
import { type Option, SelectField } from "../parts/field.tsx";
import { chooseFormats, chosenFormats, DEVICE, zoneName } from "../parts/formats.ts";

/** One for each common way of writing dates and numbers. */
const LOCALES: string[] = ["en-GB", "en-US", "en-IN", "de-DE", "fr-FR", "es-ES", "pt-BR", "lt-LT", "ja-JP", "ar-EG"];

function zoneOptions(): Option<string>[] {
  const listed = (Intl as { supportedValuesOf?: (key: string) => string[] }).supportedValuesOf?.("timeZone") ?? [];
  return [
    { value: "", label: say("as_device", { value: zoneName(DEVICE.timeZone) }) },
    ...[...new Set(["UTC", ...listed])].map((value) => ({ value, label: zoneName(value) })),
  ];
}

function sample(locale: string): string {
  const at = new Date(new Date().getFullYear(), 11, 31, 16, 30);
  return `${at.toLocaleString(locale, { dateStyle: "medium", timeStyle: "short" })} · ${(123456.7).toLocaleString(locale)}`;
}

function formatOptions(): Option<string>[] {
  return [
    { value: "", label: say("as_device", { value: sample(DEVICE.locale) }) },
    ...LOCALES.map((value) => ({ value, label: sample(value) })),
  ];
}

export function Settings({ onClose }: { onClose: () => void }): JSX.Element {
  const [timeZone, setTimeZone] = useState(chosenFormats.value.timeZone);
  const [locale, setLocale] = useState(chosenFormats.value.locale);
  const [language, setLanguage] = useState(LANGUAGE);
  const [zones, formats] = useMemo(() => [zoneOptions(), formatOptions()] as const, []);
  const save = async (): Promise<void> => {
    chooseFormats({ timeZone, locale });
    if (language !== LANGUAGE) location.assign(`/${language}/admin/${location.search}${location.hash}`);
  };
  return (
    <FormDialog title={say("formats")} confirm={say("save")} act={save} onClose={onClose}>
      <SelectField
        label={say("time_zone")}
        hint={say("time_zone_hint")}
        options={zones}
        value={timeZone}
        onChange={setTimeZone}
      />
      <SelectField label={say("format")} options={formats} value={locale} onChange={setLocale} />
      {LANGUAGES.length > 1 && (
        <SelectField
          label={say("console_language")}
          options={LANGUAGES.map((value) => ({ value, label: languageName(value) }))}
          value={language}
          onChange={setLanguage}
        />
      )}
      <p class="quiet">{say("formats_kept")}</p>
    </FormDialog>
  );
}
