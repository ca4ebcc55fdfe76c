import fc from "fast-check";
import { expect, test } from "vitest";
import { TextSearch, WordHolders } from "../src/modules/text-search.ts";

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

test("the holders of a word include, in order, every text that has it", () => {
  fc.assert(
    fc.property(fc.array(texts(60), { minLength: 2 }), (all) => {
      const searches = all.map((text) => new TextSearch(text));
      const holders = new WordHolders(searches, (search) => search);
      const words = all.flatMap((text) => text.split(/\W+_*|__+/)).filter((one) => /^[ab]\w*$/.test(one));
      // Only after many searches does it make its table.
      for (let turn = 0; turn < 100; turn++) holders.mayHold("a");
      for (const word of words) {
        const hasIt = (search: TextSearch) => search.offsetsOf(word).length > 0;
        const positions = (some: readonly TextSearch[]) => some.filter(hasIt).map((one) => searches.indexOf(one));
        expect(positions(holders.mayHold(word))).toEqual(positions(searches));
      }
    }),
  );
});
