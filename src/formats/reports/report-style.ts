/** Figures and tables stand side by side where there is room. Only a screen is ever dark. */
export const REPORT_STYLE = `
:root { --ink: #1c2330; --soft: #566074; --line: #d9dee7; --paper: white; --tint: #f4f6f9; --link: #0b63a8; }
@media screen and (prefers-color-scheme: dark) {
  :root { --ink: #e4e8ef; --soft: #a3adbe; --line: #38414f; --paper: #14181f; --tint: #1e242e; --link: #7ab8f0; color-scheme: dark; }
}
body { font: 16px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); max-width: 940px; margin: 2rem auto; padding: 0 0.75rem; }
h1 { font-size: 1.6rem; margin-bottom: 0; }
h2 { font-size: 1.15rem; margin: 2rem 0 0.5rem; border-bottom: 1px solid var(--line); break-after: avoid; }
h1, p, dd, figcaption { overflow-wrap: anywhere; }
p { white-space: pre-line; margin: 0.6rem 0; }
a { color: var(--link); }
math { font-size: 1.12em; margin: 0.15em 0; }
mtd { text-align: left; }
.whole { white-space: nowrap; }
.equation { font-size: 1.25rem; text-align: center; margin: 1rem 0; }
.equation, dd, .table { overflow: auto hidden; }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 0.3rem 1.5rem; align-items: baseline; }
dt, figcaption, footer { color: var(--soft); font-size: 0.9rem; }
dd { margin: 0; padding: 0.1rem 0; }
.verdict, .warning { border-left: 4px solid #d55e00; padding: 0.4rem 0.75rem; }
.verdict { background: var(--tint); font-weight: 600; }
.good { border-color: #009e73; }
figure, .table { display: inline-block; vertical-align: top; box-sizing: border-box; max-width: 100%; break-inside: avoid; }
figure { width: 49%; margin: 0.75rem 0; padding-right: 1rem; }
svg { display: block; width: 100%; height: auto; color: inherit; }
.paper { fill: none; }
.table { margin: 0.75rem 1.5rem 0.75rem 0; }
table { border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 0.5rem; text-align: left; border-bottom: 1px solid var(--line); }
.number { text-align: right; }
td.number { white-space: nowrap; }
pre { background: var(--tint); padding: 0.75rem; font-size: 0.85rem; white-space: pre-wrap; overflow-wrap: anywhere; }
.files { display: flex; flex-wrap: wrap; gap: 0.4rem 1.25rem; padding: 0; list-style: none; }
footer { margin-top: 2rem; }
@media screen { pre { max-height: 32rem; overflow-y: auto; } }
@media screen and (max-width: 720px) {
  figure { width: 100%; max-width: 520px; padding: 0; }
  dl { display: block; }
  dd { margin-bottom: 0.4rem; }
  .equation { font-size: 1.05rem; }
  table { font-size: 0.78rem; }
  th { font-size: 0.68rem; }
  th, td { padding: 0.2rem 0.25rem; }
  /* A shadow shows on the side where more is hidden. */
  .table, .equation, dd {
    margin-right: 0;
    background: linear-gradient(to left, var(--paper) 50%, transparent) right / 40px 100% no-repeat local,
      linear-gradient(to left, #8888, transparent) right / 14px 100% no-repeat;
  }
}
@media print {
  html { font-size: 13px; }
  body { font-size: 1rem; margin: 0; }
  /* A row of figures is a line, and may stand alone on a page. */
  main { orphans: 1; widows: 1; }
  .table, .equation, dd { overflow: visible; }
  /* Only a block can go on to the next page, where its header is repeated. */
  .table:has(tr:nth-child(25)) { display: block; break-inside: auto; }
  tr { break-inside: avoid; }
  td { overflow-wrap: anywhere; }
}
`;
