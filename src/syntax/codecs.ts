/** Python's codecs, by the names that a coding declaration may use, mapped to what JavaScript can decode. */

/** Turns bytes into text, or returns `null` if they are not valid in the encoding. */
export type Decoder = (bytes: Uint8Array) => string | null;

/** Each row is a `TextDecoder` label or a name used below, and then Python's names for it, without separators. */
const ALIASES = `
utf-8 u8 utf utf8sig utf8ucs2 utf8ucs4 cp65001
ascii 646 us usascii csascii cp367 ibm367 iso646us isoir6 ansix341968 ansix341986
latin-1 latin l1 8859 iso8859 iso88591 iso885911987 isolatin1 isoir100 cp819 ibm819 csisolatin1 charmap
iso-8859-2 latin2 l2 isoir101 csisolatin2
iso-8859-3 latin3 l3 isoir109 csisolatin3
iso-8859-4 latin4 l4 isoir110 csisolatin4
iso-8859-5 cyrillic isoir144 csisolatincyrillic
iso-8859-6 arabic asmo708 ecma114 isoir127 csisolatinarabic
iso-8859-7 greek greek8 ecma118 elot928 isoir126 csisolatingreek
iso-8859-8 hebrew isoir138 csisolatinhebrew
windows-1254 iso88599 latin5 l5 isoir148 csisolatin5
iso-8859-10 latin6 l6 isoir157 csisolatin6
windows-874 cp874 ms874 iso885911 thai tis620 isoir166
iso-8859-13 latin7 l7
iso-8859-14 latin8 l8 isoceltic isoir199
iso-8859-15 latin9 l9
iso-8859-16 latin10 l10 isoir226
koi8-r cskoi8r
koi8-u
ibm866 cp866 866 csibm866
cp437 437 ibm437
cp850 850 ibm850
cp852 852 ibm852
macintosh macroman
x-mac-cyrillic maccyrillic
shift_jis sjis csshiftjis cp932 932 ms932 mskanji windows31j shiftjis2004 sjis2004 shiftjisx0213 sjisx0213
euc-jp ujis eucjis2004 eucjisx0213 jisx0213
iso-2022-jp csiso2022jp iso2022jp1 iso2022jp2 iso2022jp3 iso2022jp2004 iso2022jpext
gb18030 gb180302000 gbk cp936 936 ms936 gb2312 gb23121980 gb231280 chinese euccn eucgb2312cn isoir58
big5 big5tw csbig5 cp950 950 ms950 big5hkscs hkscs
euc-kr korean ksc5601 ksc56011987 ksx1001
cp949 949 ms949 uhc
`;

/** Codecs that Python has and that agree with ASCII, for which there is no table here. */
const OTHER_CODECS =
  /^((cp|ibm)?(720|737|775|85[5-8]|86[0-59]|1006|1125)|mac(arabic|croatian|farsi|greek|iceland|latin2|romanian|turkish)|koi8t|kz1048|ptcp154|johab|hproman8|palmos|iso2022kr|hz|utf7|(raw)?unicodeescape)$/;

/** The characters for the bytes from 0x80 up, in code pages that `TextDecoder` lacks. */
const UPPER_HALVES: Readonly<Record<string, string>> = {
  cp437:
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
    "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0",
  cp850:
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐" +
    "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0",
  cp852:
    "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐" +
    "└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\xad˝˛ˇ˘§÷¸°¨˙űŘř■\xa0",
  "iso-8859-16":
    "\x80\x81\x82\x83\x84\x85\x86\x87\x88\x89\x8a\x8b\x8c\x8d\x8e\x8f" +
    "\x90\x91\x92\x93\x94\x95\x96\x97\x98\x99\x9a\x9b\x9c\x9d\x9e\x9f" +
    "\xa0ĄąŁ€„Š§š©Ș«Ź\xadźŻ°±ČłŽ”¶·žčș»ŒœŸżÀÁÂĂÄĆÆÇÈÉÊËÌÍÎÏ" +
    "ĐŃÒÓÔŐÖŚŰÙÚÛÜĘȚßàáâăäćæçèéêëìíîïđńòóôőöśűùúûüęțÿ",
};

const withoutSeparators = (name: string) => name.replace(/[-_.]/g, "");

/** The name under which `decoderFor` knows the codec, or `null` if Python knows none of this name. */
export function findCodec(declared: string): string | null {
  // CPython drops a suffix such as Emacs's `-unix` from these two.
  const name = withoutSeparators(declared.toLowerCase().replace(/^(utf.8|latin.1|iso.8859.1|iso.latin.1)[-_].*/, "$1"));
  const windows = /^(?:cp|windows)?(125[0-8])$/.exec(name);
  if (windows !== null) return `windows-${windows[1]}`;
  for (const row of ALIASES.trim().split("\n")) {
    const names = row.split(" ");
    if (names.some((alias) => withoutSeparators(alias) === name)) return names[0];
  }
  return OTHER_CODECS.test(name) ? name : null;
}

/** `null` if there is no table for the codec. */
export function decoderFor(codec: string): Decoder | null {
  if (codec === "ascii") return (bytes) => (isAscii(bytes) ? decodeLatin1(bytes) : null);
  // To `TextDecoder`, Latin-1 is a name for Windows-1252.
  if (codec === "latin-1") return decodeLatin1;
  if (codec === "cp949") return decodeUnifiedHangul;
  const upperHalf = UPPER_HALVES[codec];
  if (upperHalf === undefined) return standardDecoder(codec);
  return (bytes) => decodeLatin1(bytes).replace(/[\x80-\xff]/g, (byte) => upperHalf[byte.charCodeAt(0) - 0x80]);
}

export function isAscii(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte < 0x80);
}

export function decodeLatin1(bytes: Uint8Array): string {
  const CHUNK = 8192;
  let text = "";
  for (let start = 0; start < bytes.length; start += CHUNK) {
    text += String.fromCharCode(...bytes.subarray(start, start + CHUNK));
  }
  return text;
}

function standardDecoder(label: string): Decoder | null {
  try {
    new TextDecoder(label);
  } catch {
    return null;
  }
  return (bytes) => {
    const decoder = new TextDecoder(label, { fatal: true });
    try {
      // Unless it streams, Node 20 decodes Windows-1252 as Latin-1.
      return decoder.decode(bytes, { stream: true }) + decoder.decode();
    } catch {
      return null;
    }
  };
}

const FIRST_SYLLABLE = 0xac00;
const LAST_SYLLABLE = 0xd7a3;
let koreanPairs: Map<string, string> | undefined;

/** Code page 949 is EUC-KR and, in the free byte pairs and in order, all the syllables that EUC-KR lacks. */
function tabulateKorean(): Map<string, string> {
  const pairs = new Map<string, string>();
  const eucKr = new TextDecoder("euc-kr");
  const freePairs: string[] = [];
  for (let lead = 0x81; lead <= 0xfe; lead++) {
    for (let trail = 0x41; trail <= 0xfe; trail++) {
      const pair = String.fromCharCode(lead, trail);
      if (lead >= 0xa1 && trail >= 0xa1) pairs.set(pair, eucKr.decode(Uint8Array.of(lead, trail)));
      else if (trail >= 0x81 || /[A-Za-z]/.test(pair[1])) freePairs.push(pair);
    }
  }
  const inEucKr = new Set(pairs.values());
  let next = 0;
  for (let code = FIRST_SYLLABLE; code <= LAST_SYLLABLE; code++) {
    const syllable = String.fromCharCode(code);
    if (!inEucKr.has(syllable)) pairs.set(freePairs[next++], syllable);
  }
  return pairs;
}

function decodeUnifiedHangul(bytes: Uint8Array): string | null {
  koreanPairs ??= tabulateKorean();
  const text = decodeLatin1(bytes).replace(/[\x80-\xff].?/gs, (pair) => koreanPairs?.get(pair) ?? "\ufffd");
  return text.includes("\ufffd") ? null : text;
}
