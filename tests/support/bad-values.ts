// What a careless or broken client might send in place of a value.
import { Verbatim } from "./operations.ts";

const verbatim = (...texts) => texts.map((text) => new Verbatim(text));
const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);

const EXTREMES = ["2147483647", "2147483648", "4294967295", "4294967296", "9007199254740993", "9223372036854775807"];
const NUMBERS = [
  ...["0", "1", "-1", "-0", "0.5", "1e3", "1e400", "-1e400", "65536", "-2147483649", "-9223372036854775808"],
  ...[...EXTREMES, "18446744073709551615", "18446744073709551616", "9".repeat(400)],
];
const TEXTS = [
  ...[
    "",
    " ",
    "\0",
    "a\0b",
    "a\r\nb",
    "\ud800",
    "\ufeff",
    "\u202eabc",
    "İßǅ",
    "😀",
    "é".repeat(33),
    "e\u0301".repeat(200),
  ],
  ...["'", '"', "\\", "%", "*", "[", "a/b", ",", "null", "__proto__", "$.a", "a".repeat(65), "a".repeat(1100)],
];
const DATES = [
  ...["0000-01-01", "9999-12-31", "2026-02-30", "1969-12-31", "-0001-01-01", "+262142-12-31", "-262143-01-01", "2026"],
  "२०२६-01-01",
];
const FILTERS = [
  ...["tag:", "-", "--a", '"a', ":", "tag:,", "status:x", "language:", "recordings:..", "recordings:9..1", "tasks:>-1"],
  ...EXTREMES.flatMap((number) => [`recordings:>${number}`, `tasks:0..${number}`, `created:today-${number}`]),
  ...DATES.map((date) => `created:<=${date}`),
  ...[
    "created:today-99999999",
    "lastrecorded:2026-13",
    "taglike:[",
    `taglike:${"a*".repeat(40)}`,
    "taglike:*😀".repeat(2),
  ],
  `taglike:*${"é".repeat(30)}`,
  ...[10, 20, 34, 51, 101].flatMap((count) => ["a ", "tasks:1 ", "status:active "].map((term) => term.repeat(count))),
];

const BY_NAME = {
  q: FILTERS,
  tz: ["Mars/Olympus", "+25:00", "+23:59", "-00:00", "utc", "Pacific/Apia", "Pacific/Kiritimati", "Etc/GMT+12", "Etc/"],
  cursor: [...NUMBERS, "1.", ".1", "1_", "_", "1.1.1", "1:1", "[]", "[null]", "[{}]", '{"a":1}', '["a",[]]'],
  Range: [
    ...["", "-", "0-0", "-0", "5-2", "0-1,3-4", "99999-", "a-b", "--1", " 0 - 1"].map((range) => `bytes=${range}`),
    ...EXTREMES.flatMap((end) => [`bytes=0-${end}`, `bytes=${end}-`, `bytes=-${end}`]),
    ...["bytes=0-18446744073709551615", "items=0-1"],
  ],
  capture: [
    "{}",
    "[]",
    "{",
    '{"a":1e400}',
    '{"a":"\\u0000"}',
    '{"a":"\\ud800"}',
    `{"a":${nested(200)}}`,
    '{"silent":{}}',
  ],
  email: ["@", "a@", "a@b@example.org", "é@example.org", `${"a".repeat(300)}@example.org`, "a\n@example.org"],
};

const BY_FORMAT = {
  date: DATES,
  "date-time": [
    ...DATES.map((date) => `${date}T00:00:00Z`),
    ...["2016-12-31T23:59:60Z", "2026-01-01T24:00:00Z", "9999-12-31T23:59:59-23:59", "0000-01-01T00:00:00+23:59"],
  ],
};

const ANY = [undefined, null, true, 7, "seven", [], {}, [null], { unknown: 1 }, ...verbatim(nested(120), nested(500))];
const ONLY_IN_JSON = ["a".repeat(100_001), "é".repeat(1_000_001), ...verbatim(nested(50_000), "NaN", "01", '"\\x"')];
const ONLY_IN_URLS = verbatim("%", "%zz", "%00", "%ff", "%ed%a0%80", "%c0%80", "a&a=b");

/** Each gives a near miss of a good value, which gets further than nonsense does. */
const NEAR_TEXT = [
  (text) => text.slice(0, -1),
  (text) => text.toUpperCase(),
  (text) => `${text}\0`,
  (text) => ` ${text} `,
  (text) => `${text.slice(0, 1)}é${text.slice(3)}`,
  ...[...EXTREMES, "-1"].map((number) => (text) => text.replace(/\d+/, number)),
];
const NEAR_LIST = [2, 101, 1001, 5000].flatMap((length) => [
  ([item]) => Array.from({ length }, () => item),
  ([item]) => Array.from({ length }, (_, at) => varied(item, String(at))),
]);
const varied = (item, mark) => (typeof item === "string" ? item.slice(0, -mark.length) + mark : item);

const fixed = (values) => values.map((value) => () => value);

/** Functions from the good value to a bad one: those aimed at this field, and those for any. */
export function badValues({ name, shapes, isInBody, good }) {
  const forShape = ({ type, format, enum: offered, additionalProperties: isMap }) => {
    if (offered) return fixed([...offered, String(offered[0]).toUpperCase()]);
    if (type === "integer" || type === "number") return fixed(verbatim(...NUMBERS));
    if (type === "boolean") return fixed([true, false, "true", 1]);
    if (type === "array") return NEAR_LIST;
    if (type === "string")
      return [...fixed(BY_FORMAT[format] ?? TEXTS), ...(typeof good === "string" ? NEAR_TEXT : [])];
    if (!isMap) return [];
    const wide = Object.fromEntries(Array.from({ length: 3000 }, (_, at) => [`key${at}`, at]));
    return [...TEXTS.map((key) => (map) => ({ ...map, [key]: key })), () => wide];
  };
  return {
    aimed: [...fixed(BY_NAME[name] ?? []), ...shapes.flatMap(forShape)],
    general: fixed([...ANY, ...(isInBody ? ONLY_IN_JSON : ONLY_IN_URLS)]),
  };
}
