// Numbers as people type them and as they read them.

const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)([ed][+-]?\d+)?$/i;
const THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

export class FieldError extends Error {
  code = "invalid_field";

  constructor(input, message) {
    super(message);
    this.input = input;
  }
}

/** The number in a field, or null if it is empty. Takes a decimal comma, a typographic minus and Fortran's 1D-3. */
export function readNumber(input, typed = input.value.trim()) {
  const text = typed.replace(/[−–]/g, "-");
  if (!text && input.required) throw new FieldError(input, "This field needs a number.");
  if (!text) return null;
  if (THOUSANDS.test(text)) {
    throw new FieldError(
      input,
      `The comma in “${typed}” may be a decimal mark or group thousands. Use a point, or none.`,
    );
  }
  const value = Number(text.replace(",", ".").replace(/d/i, "e"));
  if (!NUMBER.test(text) || !Number.isFinite(value)) throw new FieldError(input, `“${typed}” is not a number.`);
  return value;
}

/** Several, set apart by spaces. */
export const readNumbers = (input) =>
  input.value.trim() ? input.value.trim().split(/[;,]?\s+/).map((typed) => readNumber(input, typed)) : null;

export const withoutNulls = (fields) =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null));

export const rounded = (value, digits) => Number(value.toPrecision(digits));

const typeset = (text) =>
  text.replace(/^-/, "−").replace(/e\+?(-?)(\d+)/, (_, minus, power) => `×10^{${minus && "−"}${power}}`);

/** A measured value to so many significant digits, for `formula`. */
export function significant(value, digits = 4) {
  if (value === null || value === undefined) return "–";
  if (value === 0) return "0";
  return typeset(Math.abs(value) < 1e-3 ? value.toExponential(digits - 1) : value.toPrecision(digits));
}

/** To two digits of the error, for `formula`. */
export function withError(value, error) {
  if (!(error > 0) || value === null) return `${significant(value)} ± ${error === 0 ? 0 : "∞"}`;
  const digits = Math.min(1 - Math.floor(Math.log10(error)), 12);
  if (digits < -5) return `${significant(value)} ± ${significant(error, 2)}`;
  const text = (number) => (digits < 0 ? String(Math.round(number / 10 ** -digits) * 10 ** -digits) : number.toFixed(digits));
  return `${typeset(text(value))} ± ${text(error)}`;
}

/** A value that someone chose, without trailing zeros, for `formula`. */
export const short = (value) => typeset(String(rounded(value, 6)));

export const evenly = (low, high, count) =>
  Array.from({ length: count }, (_, i) => low + ((high - low) * i) / (count - 1));
