export const PAGE_STYLE = `
body { font: 15px/1.5 system-ui, Helvetica, Arial, sans-serif; color: #222; background: white; max-width: 1120px; margin: 0 auto; padding: 16px 20px 60px; overflow-wrap: anywhere; }
h1 { font-size: 1.5em; margin: 0.4em 0; }
h2 { font-size: 1.2em; margin-top: 1.8em; border-bottom: 1px solid #ccc; }
h3 { font-size: 1.05em; margin: 2em 0 0.2em; }
a { color: #0072b2; }
.finding { font-size: 1.13em; font-weight: 600; border-left: 5px solid #8c8c8c; padding: 6px 12px; background: #f5f5f5; }
.finding.consistent { border-color: #0072b2; }
.finding.differs { border-color: #d55e00; }
.simulated { color: #a63603; font-weight: 600; }
.scroll { overflow-x: auto; margin: 12px 0; }
.overview td { white-space: nowrap; font-size: 0.95em; }
.overview th, .overview td { padding-right: 9px; }
table { border-collapse: collapse; font-size: 0.92em; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { text-align: left; padding: 2px 14px 2px 0; vertical-align: top; border-bottom: 1px solid #e8e8e8; }
th { border-color: #222; }
small, figcaption, .small { color: #555; font-size: 0.87em; }
figure { margin: 22px 0; max-width: 760px; break-inside: avoid; }
figure > svg { width: 100%; height: auto; display: block; }
.grid { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(400px, 100%), 1fr)); gap: 0 24px; }
.grid.lead { grid-template-columns: repeat(auto-fill, minmax(min(480px, 100%), 1fr)); }
summary { cursor: pointer; }
section > details > summary { border-bottom: 1px solid #ccc; padding: 8px 0; }
summary h2 { display: inline; border: none; font-size: 1.05em; }
li { margin: 2px 0; }
li summary { color: #0072b2; }
.grid figure { margin: 8px 0; }
`;
