/** One column that fits A4 and letter paper, and folds to a phone's width. */
export const STYLE = `
* { box-sizing: border-box; }
html { color: #1c2127; background: #fff; font: 15px/1.5 Helvetica, Arial, sans-serif; text-size-adjust: 100%; }
body { margin: 0; }
main { max-width: 64rem; margin: 0 auto; padding: 1.5rem 1.25rem 4rem; overflow-wrap: anywhere; }
h1, h2, .answer dd { font-family: Charter, Georgia, "Times New Roman", serif; }
h1 { margin: 0 0 .5rem; font-size: 1.7rem; line-height: 1.2; }
h2 { margin: 2.4rem 0 1rem; padding-bottom: .3rem; border-bottom: 1px solid #c9ced4; font-size: 1.35rem; line-height: 1.25; }
h3 { margin: 0 0 .4rem; font-size: .95rem; }
header { padding-bottom: .6rem; border-bottom: 3px solid #12395b; color: #12395b; }
header p { margin: 0; color: #525b66; }
dl { display: grid; grid-template-columns: 7rem minmax(0, 1fr); gap: .5rem 1rem; align-items: baseline; margin: 1.3rem 0; }
dt { color: #12395b; font-size: .87rem; font-weight: bold; }
dd { margin: 0; }
.answer { grid-template-columns: 5.5rem minmax(0, 1fr); gap: .4rem 1rem; margin: .9rem 0; line-height: 1.4; }
.facts { grid-template-columns: 10rem minmax(0, 1fr); gap: .25rem 1rem; font-size: .87rem; }
.figures { display: grid; grid-template-columns: repeat(4, minmax(0, 1fr)); gap: .5rem; margin: .9rem 0; }
.figures:has(> :nth-child(3n):last-child) { grid-template-columns: repeat(3, minmax(0, 1fr)); }
.figures div { padding: .45rem .7rem; border: 1px solid #d5dbe1; background: #f5f7f9; }
.figures span, .figures strong, .figures small { display: block; }
.figures span { font-size: .85rem; font-weight: bold; }
.figures strong { color: #12395b; font-size: 1.5rem; line-height: 1.25; }
.figures small, .note, figcaption { color: #525b66; font-size: .8rem; line-height: 1.4; }
.note { margin: .25rem 0; }
aside { margin: 1rem 0; padding: .7rem 1rem; border-left: 4px solid #c77700; background: #fff7e8; font-size: .87rem; }
aside ul { margin: 0; padding-left: 1.1rem; }
.failures { border: 2px solid #b3261e; background: #fdeeed; font-size: 1rem; }
.failures h3 { color: #b3261e; font-size: 1.15rem; }
.charts { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 1.6rem 2rem; margin: 1rem 0 1.6rem; }
figure { margin: 0; }
figure:only-child { display: grid; grid-column: 1 / -1; grid-template-columns: inherit; gap: inherit; align-items: center; }
svg { display: block; max-width: 100%; height: auto; }
.table, .listing { margin: 1.5rem 0; }
.scroll { margin-bottom: .4rem; overflow-x: auto; }
table { width: 100%; border-top: 2px solid #1c2127; border-bottom: 2px solid #1c2127; border-collapse: collapse; font-size: .83rem; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: .18rem .45rem; vertical-align: top; }
th { vertical-align: bottom; }
td[style*="right"] { white-space: nowrap; }
td:first-child { min-width: 6.5em; overflow-wrap: anywhere; white-space: pre-wrap; }
tbody { border-top: 1px solid #9aa3ad; }
pre { margin: 0; padding: .7rem .9rem; background: #f5f7f9; font: .76rem/1.4 Menlo, Consolas, monospace; white-space: pre-wrap; }
@media screen and (max-width: 620px) {
  main { padding: 1.25rem 1rem; }
  h1 { font-size: 1.5rem; }
  dl, .answer, .facts, .charts { grid-template-columns: minmax(0, 1fr); }
  dl, .answer, .facts { gap: 0; }
  dd { margin-bottom: .6rem; }
  .figures, .figures:has(> :nth-child(3n):last-child) { grid-template-columns: repeat(2, minmax(0, 1fr)); }
  td:first-child { min-width: 0; white-space: pre; }
  figure:only-child { display: block; }
}
@page { margin: 16mm 16mm 18mm; @bottom-right { content: counter(page) " of " counter(pages); color: #525b66; font: 8pt Helvetica, Arial, sans-serif; } }
@media print {
  html { font-size: 9.5pt; print-color-adjust: exact; }
  main { max-width: none; padding: 0; }
  .scroll { overflow: visible; }
  h2, h3, h2 + .note { break-after: avoid; }
  figure, aside, tr, dd, .note, .figures, .table { break-inside: avoid; }
}
`;
