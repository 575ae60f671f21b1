// Compares a take with the speech that was played to the microphone.
const STEPS_PER_SECOND = 100;

/** The level of each hundredth of a second, which does not depend on the sample rate. */
function levels({ samples, rate }) {
  return Array.from({ length: Math.floor((samples.length / rate) * STEPS_PER_SECOND) }, (_, step) => {
    const [from, to] = [step, step + 1].map((edge) => Math.round((edge * rate) / STEPS_PER_SECOND));
    return Math.sqrt(samples.subarray(from, to).reduce((sum, sample) => sum + sample * sample, 0) / (to - from));
  });
}

const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);

/** For the second of the take that fits best: how alike the two are (1 at most), and how much louder the take is. */
export function likeness(take, speech) {
  const [heard, played] = [levels(take), levels(speech)];
  let best = { likeness: 0, gain: 0 };
  for (let from = 0; from + STEPS_PER_SECOND <= heard.length; from += 10) {
    const part = heard.slice(from, from + STEPS_PER_SECOND);
    for (let at = 0; at + STEPS_PER_SECOND <= played.length; at++) {
      const source = played.slice(at, at + STEPS_PER_SECOND);
      const alike = dot(part, source) / Math.sqrt(dot(part, part) * dot(source, source));
      if (alike > best.likeness) best = { likeness: alike, gain: Math.sqrt(dot(part, part) / dot(source, source)) };
    }
  }
  return best;
}
