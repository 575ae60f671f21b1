import { expect, test } from "@playwright/test";
import { drawNumber, isAccountNumber, signInSecret, withoutSeparators } from "../../web/participant/account-number.ts";

test("the sign-in secret is derived as it always has been", async () => {
  // Worked out apart from this code, with Python's hashlib and hmac. If this fails, every account is locked.
  expect(await signInSecret("1234567890123456", "00112233445566778899aabbccddeeff")).toBe(
    "b889ad37301237a87db3ae0ef2e951533928b65f29b6a505602f19ec8cbe3a6b",
  );
});

test("numbers have 16 digits, of which any can be anything but the first, which is never 0", () => {
  const numbers = Array.from({ length: 2000 }, drawNumber);
  expect(numbers.every(isAccountNumber)).toBe(true);
  const variety = Array.from({ length: 16 }, (_, at) => new Set(numbers.map((number) => number[at])).size);
  expect(variety).toEqual([9, ...Array(15).fill(10)]);
});

test("spaces, dashes and the digits of other scripts are all read alike", () => {
  for (const typed of [
    "1234 5678\u00a09012\t3456\n",
    "1234-5678–9012—3456",
    "\u200e１２３４.5678,9012 3456",
    "١٢٣٤ ५६७८ ۹۰۱۲ ৩৪৫৬",
  ]) {
    expect(withoutSeparators(typed)).toBe("1234567890123456");
  }
});
