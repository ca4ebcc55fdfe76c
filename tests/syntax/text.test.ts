/** Bytes to text, checked against CPython, and offsets to lines and columns. */

import { beforeAll, describe, expect, it } from "vitest";
import { decodeSource } from "../../src/syntax/decode.ts";
import { LineMap } from "../../src/syntax/line-map.ts";
import { loadOracle, type Oracle } from "./oracle.ts";

const bytesOf = (latin1: string) => Uint8Array.from(Buffer.from(latin1, "latin1"));

describe("decodeSource", () => {
  let cpython: Oracle;
  beforeAll(async () => {
    cpython = await loadOracle();
  }, 120_000);

  it.each([
    ["utf8", "é😀"],
    ["latin-1", "é\x80\x9f"],
    ["ISO_8859-15", "€"],
    ["iso8859_2", "Łódź"],
    ["latin5", "ğş"],
    ["latin10", "șț"],
    ["cp1252", "€“”"],
    ["windows-1251", "Привет"],
    ["koi8_r", "Привет"],
    ["cp866", "Привет"],
    ["cp437", "░é"],
    ["cp850", "Ø"],
    ["cp857", "only ASCII"],
    ["mac_roman", "é†"],
    ["tis-620", "ไทย"],
    ["shift_jis", "表示"],
    ["euc-jp", "日本語"],
    ["iso2022_jp", "日本語"],
    ["gbk", "中文"],
    ["big5", "許功蓋"],
    ["euc_kr", "한국어"],
    ["cp949", "똠방각하갂힣"],
  ])("reads %s", (codec, sample) => {
    const text = `#!/usr/bin/python\r\n# -*- coding: ${codec} -*-\nx = "${sample}"\n`;
    expect(decodeSource(cpython.encode(text, codec))).toEqual({ text });
  });

  it("drops a byte-order mark and an editor's suffix", () => {
    expect(decodeSource(bytesOf("\xef\xbb\xbf# coding: UTF-8-unix\n"))).toEqual({ text: "# coding: UTF-8-unix\n" });
    expect(decodeSource(new Uint8Array())).toEqual({ text: "" });
  });

  it.each([
    ["\xff\xfex\0\n\0", "UTF-16"],
    ["\0x\0\n", "UTF-16"],
    ["\xff\xfe\0\0x\0\0\0", "UTF-32"],
    ["x = 1\r\ny\0\n", "line 2 holds a NUL"],
    ["x = 1\r\n\ry = '\xe9'\n", "line 3 is not valid UTF-8"],
    ["x = 1\n# coding: latin-1\n'\xe9'", "no other encoding is declared"],
    ["\n\n# coding: latin-1\n'\xe9'", "no other encoding is declared"],
    ["# coding: ascii\n'\xe9'", "line 2 is not valid `ascii`"],
    ["# coding: shift_jis\n'\x81'", "line 2 is not valid `shift_jis`"],
    ["# coding: klingon\n", "unknown encoding `klingon`"],
    ["# coding: utf-16\nx\n", "declares `utf-16`"],
    ["\xef\xbb\xbf# coding: latin-1\n", "byte-order mark"],
  ])("refuses %j, as CPython does", (content, cause) => {
    expect(cpython.refusalOfBytes(bytesOf(content))).not.toBeNull();
    expect(decodeSource(bytesOf(content))).toEqual({ error: expect.stringContaining(cause) });
  });
});

describe("LineMap", () => {
  const text = "a\r\n😀b\rc\f\n";
  const lines = new LineMap(text);

  it("splits at LF, CRLF and CR only", () => {
    expect(lines.lineCount).toBe(4);
    expect([1, 2, 3, 4].map((line) => lines.lineText(line))).toEqual(["a", "😀b", "c\f", ""]);
    expect(lines.lineStart(3)).toBe(text.indexOf("c"));
  });

  it("counts columns in code points, both ways", () => {
    expect(lines.position(text.indexOf("b"))).toEqual({ line: 2, column: 2 });
    expect(lines.offset(2, 2)).toBe(text.indexOf("b"));
    expect(lines.position(text.length)).toEqual({ line: 4, column: 1 });
  });

  it("clamps what lies outside the text", () => {
    expect(lines.offset(1, 99)).toBe(1);
    expect(lines.offset(99, 1)).toBe(text.length);
  });
});
