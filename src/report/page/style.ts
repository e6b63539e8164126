import { COLORS, FONT } from '../theme.js';

/** Each chart is drawn at its widths on a desk and on a phone, so that its text keeps its size. */
export const WIDTHS = { full: 1040, half: 504, narrow: 358 };

export const STYLE = `
*{box-sizing:border-box}
body{margin:0;background:#f1f3f6;color:${COLORS.ink};font:14px/1.45 ${FONT};font-variant-numeric:tabular-nums;
  -webkit-print-color-adjust:exact;print-color-adjust:exact}
main{max-width:1136px;margin:24px auto;padding:40px 48px;background:#fff;border-top:5px solid ${COLORS.series[0]};
  box-shadow:0 1px 4px #1b253322}
h1,h2,h3,p,li,dd,dt,figcaption{overflow-wrap:anywhere}
h1{margin:0;font-size:28px;line-height:1.2;letter-spacing:-.01em}
h2{margin:40px 0 4px;padding-bottom:6px;border-bottom:1px solid ${COLORS.rule};font-size:18px}
h2.part{margin-top:64px;border-bottom:3px solid ${COLORS.series[0]};font-size:23px}
h3,figcaption{margin:20px 0 8px;font-size:14px;font-weight:600}
p{margin:8px 0}
a{color:inherit}
.muted,.note{color:${COLORS.muted}}
.note{font-size:12px}
.flag{display:inline-block;margin:4px 6px 0 0;padding:3px 10px;border-radius:4px;background:#eef2f8;font-size:12px}
.flag.warn,.warnings{background:#fdf3df}
.warnings{margin:16px 0;padding:12px 16px 12px 32px;border-radius:4px}
.tiles{display:grid;grid-template-columns:repeat(6,1fr);gap:1px;margin:24px 0 8px;border:1px solid ${COLORS.grid};
  background:${COLORS.grid}}
.tiles div{padding:12px 14px;background:#fff;min-width:0}
.tiles dt{color:${COLORS.muted};font-size:12px}
.tiles dd{margin:2px 0 0;font-size:22px;font-weight:600}
.pair{display:grid;grid-template-columns:repeat(2,minmax(0,1fr));gap:0 32px}
figure{margin:0;break-inside:avoid}
figure svg{display:block;width:100%;height:auto}
.narrow{display:none}
.scroll{overflow-x:auto}
table{width:100%;border-collapse:collapse;font-size:13px}
th,td{padding:5px 0 5px 14px;border-bottom:1px solid ${COLORS.grid};text-align:right;white-space:nowrap}
th{color:${COLORS.muted};font-size:12px;font-weight:500;vertical-align:bottom;white-space:normal;overflow-wrap:break-word}
tr{break-inside:avoid}
tr>:first-child{min-width:130px;padding-left:0;text-align:left;white-space:normal;overflow-wrap:anywhere}
tr.strong td{font-weight:600}
.facts td{white-space:normal;overflow-wrap:anywhere;text-align:left;vertical-align:top}
.facts td:first-child{width:26%;color:${COLORS.muted}}
.loss{color:${COLORS.loss}}
.indent{display:block}
.heat{table-layout:fixed}
.heat th,.heat td,.heat tr>:first-child{min-width:0;padding:4px 0;border:1px solid #fff;text-align:center;white-space:nowrap}
.matrix tr>:not(:first-child){padding:5px 4px;text-align:center}
.heat.yearly td:last-child{font-weight:600}
footer{margin-top:40px}
@media screen and (max-width:1000px){main{margin:0;padding:28px 24px}.tiles{grid-template-columns:repeat(3,1fr)}}
@media screen and (max-width:700px){
  main{padding:24px 16px}
  h1{font-size:22px}
  .tiles{grid-template-columns:repeat(2,1fr)}
  .tiles dd{font-size:19px}
  .pair{grid-template-columns:minmax(0,1fr)}
  .wide,.minor{display:none}
  tr>:first-child{min-width:76px}
  .narrow{display:block;max-width:480px}
  table{font-size:12px}
  th,td{padding-left:8px}
  th{font-size:11px}
  .heat,.heat th{font-size:9px;letter-spacing:-.03em}
}
@media print{body{background:#fff}main{max-width:none;margin:0;padding:16px 0;box-shadow:none}h2,h3{break-after:avoid}
  table{font-size:10px}.tiles dd{font-size:15px}}
`;
