export const STYLES = `
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --ink: #1c2430; --faint: #5c6675; --rule: #e1e5ea;
  --alarm: #b3261e; --uncached: #9aa4b2; --preparing: #b5651d; --statement: #2f6fde; --bare: #e0a030; --result: #14957a }
@media (prefers-color-scheme: dark) {
  :root { --page: #12161c; --card: #1b212a; --ink: #e6eaf0; --faint: #9aa4b2; --rule: #303946; --alarm: #ff8a80 }
}
body { margin: 0 auto; max-width: 68rem; padding: 2.5rem 1rem; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0 0 .5rem; font-size: 1.7rem; letter-spacing: -.02em }
h2 { margin: 0 0 .2rem; font-size: 1.15rem }
dl { display: flex; flex-wrap: wrap; gap: .2rem 2rem; margin: 0 }
dt, section > p, th, figcaption em { color: var(--faint) }
dt { font-size: .8rem }
dd { margin: 0 }
section { margin-top: 1.5rem; padding: 1.25rem 1.5rem; background: var(--card); border: 1px solid var(--rule);
  border-radius: 10px; overflow-x: auto }
section > p { margin: 0 0 1rem }
.problems { border-color: var(--alarm) }
.problems h2, .warning { color: var(--alarm) }
.problems li, pre { font: 13px/1.5 ui-monospace, monospace; white-space: pre-wrap }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .4rem 0 .4rem 1rem; border-bottom: 1px solid var(--rule); text-align: right; white-space: nowrap }
th { font-size: .85rem; font-weight: 500 }
tr > :first-child { min-width: 8rem; padding-left: 0; text-align: left; white-space: normal }
ul { margin: 1rem 0 0; padding-left: 1.1rem }
summary { padding: .3rem 0; cursor: pointer }
pre { margin: 0 0 .5rem; padding: .75rem; background: var(--page); border-radius: 6px }
figure { min-width: 40rem; margin: 0 0 1rem }
figcaption { display: flex; flex-wrap: wrap; gap: .2rem 1.2rem; margin-bottom: .75rem; font-size: .85rem }
figcaption i { display: inline-block; width: .7rem; height: .7rem; margin-right: .35rem; border-radius: 2px }
figcaption em { margin-left: auto; font-style: normal }
svg text { fill: var(--faint); font-size: 11px }
svg .name { fill: var(--ink); font-size: 13px }
.grid { stroke: var(--rule) }
.uncached { fill: var(--uncached); background: var(--uncached) }
.preparing { fill: var(--preparing); background: var(--preparing) }
.statement { fill: var(--statement); background: var(--statement) }
.bare { fill: var(--bare); background: var(--bare) }
.result { fill: var(--result); background: var(--result) }
`;
