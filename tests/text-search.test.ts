import fc from "fast-check";
import { expect, test } from "vitest";
import { TextSearch } from "../src/modules/text-search.ts";

const texts = (maxLength: number) => fc.string({ unit: fc.constantFrom(..."aab__ š"), maxLength, size: "max" });

test("a text that is searched often answers as a regular expression does", () => {
  fc.assert(
    fc.property(texts(700), fc.array(texts(7), { minLength: 30 }), (text, words) => {
      const search = new TextSearch(text);
      const asked = [...words, ...text.split(/\W+_*|__+/), ...text.split(/\W+_*/)];
      for (const word of asked.filter((one) => /^[ab]\w*$/.test(one))) {
        const whole = text.matchAll(new RegExp(`(?<=(?:^|\\W)_*|__)(?=${word}(?!\\w))`, "g"));
        expect(search.offsetsOf(word)).toEqual(Array.from(whole, ({ index }) => index));
      }
    }),
  );
});
