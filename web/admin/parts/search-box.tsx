import type { JSX, Ref } from "preact";
import { Icon } from "./icon.tsx";

interface SearchBoxProps {
  label: string;
  value: string;
  onChange: (value: string) => void;
  placeholder?: string;
  maxLength?: number;
  /** The ID of a message that says what is wrong. */
  flaw?: string;
  field?: Ref<HTMLInputElement>;
}

/** The `/` key reaches the first of these on a screen. */
export function SearchBox({
  label,
  value,
  onChange,
  placeholder,
  maxLength,
  flaw,
  field,
}: SearchBoxProps): JSX.Element {
  return (
    <div class="search-box">
      <Icon name="search" />
      <input
        type="search"
        ref={field}
        value={value}
        maxLength={maxLength}
        placeholder={placeholder ?? label}
        aria-label={label}
        aria-keyshortcuts="/"
        aria-invalid={flaw !== undefined}
        aria-describedby={flaw}
        autocomplete="off"
        autocapitalize="none"
        spellcheck={false}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
      {!value && <kbd>/</kbd>}
    </div>
  );
}
