import { expect, test } from "vitest";
import { parseColumns } from "../../src/formats/data/columns.ts";
import { decodeText } from "../../src/formats/text.ts";

const read = (contents) => parseColumns(decodeText(Buffer.from(contents), "initial.file"));
const CLEAN = "x,re,im\n-1.5,0.001,2\n2,-3,-0.25\n";
const VALUES = { x: [-1.5, 2], re: [0.001, -3], im: [2, -0.25] };

test.each(
  Object.entries({
    clean: CLEAN,
    "a byte-order mark": `\ufeff${CLEAN}`,
    "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
    "UTF-16 big-endian without a mark": Buffer.from(CLEAN, "utf16le").swap16(),
    "a Latin-1 title": Buffer.from(`Schrödinger\n${CLEAN}`, "latin1"),
    CRLF: CLEAN.replaceAll("\n", "\r\n"),
    tabs: CLEAN.replaceAll(",", "\t"),
    spaces: CLEAN.replaceAll(",", "   ").replace(/^/gm, "  "),
    "semicolons with decimal commas": "x;re;im\n-1,5;0,001;2\n2;-3;-0,25",
    "the same without a header": "-1,5;0,001;2\n2;-3;-0,25",
    "spaces with decimal commas": "-1,5 0,001 2\n2 -3 -0,25",
    "quoted decimal commas": '"x","re","im"\n"-1,5","0,001",2\n2,-3,"-0,25"',
    "a title and comments": `Run 7 of 2024, 3 columns\n# note\n\n${CLEAN}# end`,
    "a header in a comment": "# Im(u) x Re(u)\n2 -1.5 0.001\n-0.25 2 -3",
    "other names, cases and order": "Imag,X [m],REAL\n2,-1.5,0.001\n-0.25,2,-3",
    "an index, a modulus and a note": ",x,re,im,abs,note\n0,-1.5,0.001,2,2,a\n1,2,-3,-0.25,3,b c",
    "empty rows and trailing commas": "x,re,im,\n\n-1.5,0.001,2,\n,,,\n2,-3,-0.25,\n\n",
    Fortran: " -1.5D0 1.0D-3 0.2+001\n 2. -3.d0 -.25",
    "Fortran complex": "-1.5 (1.0E-3,2.0)\n2.0 ( -3.0 , -0.25 )",
    NumPy: " (-1.5+0j)  (1e-03+2e+00j)\n (2+0j)  (-3-0.25j)",
    MATLAB: "x,u\n-1.5,0.001 + 2i\n2,-3 - 0.25i",
    "a Markdown fence": `\`\`\`csv\n${CLEAN}\`\`\`\n`,
    "full-width digits": CLEAN.replace("-1.5", "－１．５"),
    "a Unicode minus": CLEAN.replaceAll("-", "−"),
  }),
)("%s", (_, contents) => expect(read(contents)).toEqual(VALUES));

test("two columns are x and a real u", () => expect(read("0 1\n1 2")).toEqual({ x: [0, 1], re: [1, 2], im: [0, 0] }));

test.each([
  ["", "found none"],
  ["x,u\n(1.5),2-", 'line 2: expected rows of numbers x, re, im, or x, u, but found "(1.5),2-"'],
  ["x,p,q\n0,1,2\n1,1,2", "line 1: cannot tell the columns"],
  ["0,1,2,3\n1,1,2,3", "4 columns and no header"],
  ["x,re,im\n0,1,\n1,1,", "this row has 2 columns"],
  ["0,nan,2\n1,1,2\n2,1,2", "line 1: expected a header or numbers"],
  ["0,1,2\n1,,2", 'line 2: expected a finite number, found ""'],
  ["0,1,2\n1,(3),2", 'line 2: expected a finite number, found "(3)"'],
  ["0,1,2\n1,1", "line 2: expected 3 columns"],
  ["0;1,234;0\n1;0.5;0", "both points and commas"],
  ["0,1+2j,2\n1,1,2", "only a single column"],
  ["\0\0\0\0binary", "binary data"],
])("%j is refused", (contents, message) => expect(() => read(contents)).toThrow(message));
