/** Every rule is confined to `.dbi`, so a host's layout can include the sheet without being restyled. */
export const STYLES = `
.dbi-page { color-scheme: light dark; }
.dbi {
  --page: light-dark(#f5f6f8, #14171c);
  --surface: light-dark(#fff, #1d2128);
  --raised: light-dark(#f8f9fb, #242932);
  --text: light-dark(#1b2230, #e6e9ef);
  --muted: light-dark(#586174, #a3acbc);
  --line: light-dark(#e0e4ea, #333a46);
  --edge: light-dark(#838c9c, #737e91);
  --accent: light-dark(#0b6670, #62cbd6);
  --tint: light-dark(#e2f2f3, #173539);
  --danger: light-dark(#b3261e, #ff9b93);
  --danger-tint: light-dark(#fcebe9, #3d1f1d);
  color: var(--text);
  font: 1rem/1.5 -apple-system, 'Segoe UI', Roboto, 'Liberation Sans', system-ui, sans-serif;
}
body.dbi { margin: 0; background: var(--page); }
.dbi {
  & * { box-sizing: border-box; }
  & a { color: var(--accent); text-underline-offset: .15em; }
  & :focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
  & h1 { margin: 0; font-size: 1.65rem; line-height: 1.25; letter-spacing: -.01em; overflow-wrap: anywhere; }
  & h2 { margin: 0 0 .75rem; font-size: 1.1rem; }
  & pre, & code, & .code textarea { font: .85rem/1.5 ui-monospace, 'Liberation Mono', monospace; }
  & pre { margin: 0 0 1rem; padding: .75rem; border-radius: 6px; background: var(--page); }
  & pre, & .alert, & dd { white-space: pre-wrap; overflow-wrap: anywhere; }
  & img { max-width: 100%; }
  & main { max-width: 78rem; margin: 0 auto; padding: 1.75rem 1.25rem 3rem; }
  & .muted { margin: .25rem 0 0; color: var(--muted); }
  & .unseen, & .skip:not(:focus) { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }

  & .top { display: flex; flex-wrap: wrap; align-items: center; gap: .25rem 1rem; border-bottom: 1px solid var(--line);
    padding: .6rem max(1.25rem, 50% - 37.75rem); background: var(--surface); }
  & .top nav { display: flex; flex-wrap: wrap; gap: .25rem; }
  & .top nav a { padding: .45rem .7rem; border-radius: 6px; color: var(--muted); text-decoration: none; }
  & .top nav a:hover, & .top nav a:not([aria-current=false]) { background: var(--tint); color: var(--accent); }
  & .brand { color: var(--text); font-size: 1.1rem; font-weight: 700; text-decoration: none; }
  & .languages { margin-left: auto; font-size: .8rem; text-transform: uppercase; }
  & .badge { padding: .1rem .55rem; border-radius: 1rem; background: var(--text); color: var(--surface); font-size: .75rem; }
  & .heading, & .summary { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: .75rem 1rem; }
  & .heading { margin-bottom: 1.25rem; }
  & .summary { margin: 1rem 0; color: var(--muted); font-size: .9rem; }
  & .summary p { margin: 0; }
  & .summary p a { margin-left: .35rem; padding: .3rem .1rem; }

  & .card { min-width: 0; margin: 0 0 1rem; padding: 1.25rem; border: 1px solid var(--line); border-radius: 10px; background: var(--surface); }
  & .card:has(> :is(.field, .grid, .entry, .rows):last-child) { padding-bottom: .25rem; }
  & .help + .rows { margin-top: .5rem; }
  & .narrow { max-width: 44rem; }
  & .empty { padding: 2.5rem 1rem; color: var(--muted); text-align: center; }
  & .tiles { display: grid; grid-template-columns: repeat(auto-fill, minmax(16rem, 1fr)); gap: 0 1rem; margin: 0; padding: 0; list-style: none; }
  & .alert, & .problems, & .notice { margin: 0 0 1rem; padding: .75rem 1rem; border-left: 4px solid var(--danger); border-radius: 6px; background: var(--danger-tint); }
  & .notice { border-color: var(--accent); background: var(--tint); }
  & .problems :is(p, ul) { margin: 0; }
  & .problems a { color: var(--danger); }

  & .rows { position: relative; padding: 0; overflow-x: auto; }
  & table { width: 100%; border-collapse: collapse; font-size: .93rem; }
  & th, & td { padding: .6rem .9rem; text-align: left; vertical-align: top; }
  & th { background: var(--raised); color: var(--muted); font-size: .82rem; white-space: nowrap; }
  & th a { display: inline-block; color: inherit; text-decoration: none; }
  & th a::after { content: ' ↕' / ''; }
  & th[aria-sort] a { color: var(--accent); }
  & th[aria-sort=ascending] a::after { content: ' ↑' / ''; }
  & th[aria-sort=descending] a::after { content: ' ↓' / ''; }
  & td { border-top: 1px solid var(--line); overflow-wrap: break-word; }
  & tbody tr:hover { background: var(--raised); }
  & .number { text-align: right; font-variant-numeric: tabular-nums; }
  & .excerpt { display: block; max-width: 13rem; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  & .number .excerpt { max-width: none; }
  & .null { color: var(--muted); font-size: .8em; font-style: italic; opacity: .8; }
  & .thumbnail { max-width: 8rem; max-height: 4.5rem; margin-right: .35rem; border-radius: 4px; vertical-align: top; }
  & dd .thumbnail { max-width: 100%; max-height: 20rem; }
  & main.wide { max-width: 110rem; }
  &:has(main.wide) .top { padding-inline: max(1.25rem, 50% - 53.75rem); }
  & main.wide .links { width: 1%; box-shadow: inset 1px 0 var(--line); }
  & main.wide :is(th, td) { padding-block: .4rem; }
  & tr { background: var(--surface); }
  & .links { position: sticky; right: 0; text-align: right; white-space: nowrap; }
  & td.links { background: inherit; }
  & .links a + a { margin-left: .6rem; }
  & dl { display: grid; grid-template-columns: minmax(7rem, max-content) minmax(0, 46rem); gap: .7rem 2rem; margin: 0 0 1rem; }
  & dt { color: var(--muted); }
  & dd { margin: 0; }

  & .buttons, & .pager { display: flex; flex-wrap: wrap; align-items: center; gap: .5rem; }
  & .pager { gap: .25rem; }
  & button, & .buttons a, & .pager a { padding: .5rem 1rem; border: 1px solid var(--edge); border-radius: 6px;
    background: var(--surface); color: var(--text); font: inherit; text-decoration: none; cursor: pointer; }
  & .pager a { min-width: 2.4rem; padding: .4rem .6rem; border-color: var(--line); text-align: center; }
  & td button { padding: .2rem .7rem; }
  & :is(button, .buttons a, .pager a):hover { filter: brightness(.95); }
  & button.primary, & .pager [aria-current] { border-color: var(--accent); background: var(--accent); color: var(--surface); font-weight: 600; }
  & button.danger { border-color: var(--danger); background: var(--danger); color: var(--surface); font-weight: 600; }

  & fieldset { min-width: 0; margin: 0; padding: 0; border: 0; }
  & legend { padding: 0; }
  & .field { min-width: 0; margin-bottom: 1rem; }
  & .field > :is(label, legend, .name) { display: block; margin-bottom: .25rem; font-size: .88rem; font-weight: 600; }
  & .field :is(input:not([type=checkbox], [type=radio]), select, textarea) { width: 100%; min-height: 2.6rem; padding: .45rem .6rem;
    border: 1px solid var(--edge); border-radius: 6px; background: var(--surface); color: inherit; }
  & :where(input, select, textarea) { font: inherit; }
  & .field [aria-invalid=true] { box-shadow: 0 0 0 2px var(--danger); }
  & .options { display: flex; flex-wrap: wrap; gap: 0 1.1rem; }
  & .option { display: inline-flex; align-items: center; gap: .45rem; min-height: 2.25rem; overflow-wrap: anywhere; }
  & .option input { flex: none; width: 1.1rem; height: 1.1rem; margin: 0; accent-color: var(--accent); }
  & .help, & .error { margin: .25rem 0 0; color: var(--muted); font-size: .85rem; }
  & .error, & .mark { color: var(--danger); font-weight: 600; }
  & .grid { display: grid; grid-template-columns: repeat(auto-fit, minmax(11rem, 1fr)); gap: 0 1rem; }
  & .grid > :is(fieldset, .wide) { grid-column: 1 / -1; }
  & .entry + .entry { margin-top: .25rem; padding-top: .6rem; border-top: 1px solid var(--line); }
  & .entry .grid { grid-template-columns: repeat(auto-fit, minmax(7.5rem, 1fr)); gap: 0 .5rem; }
  & .entry > legend + * { clear: left; }
  & .entry > legend { float: left; margin-bottom: .25rem; color: var(--muted); font-size: .85rem; }
  & .files { display: flex; flex-wrap: wrap; gap: .75rem; margin-top: .4rem; }
  & .file { display: flex; flex-direction: column; align-items: flex-start; justify-content: flex-end; }
  & .finder { display: flex; flex-wrap: wrap; align-items: flex-end; gap: .5rem; margin-bottom: .75rem; }
  & .finder .field { flex: 1 1 12rem; margin: 0; }
  & .relation { margin-bottom: 1rem; }
  & .relation > .field { margin-bottom: .5rem; }
  & .relation > .field .options { flex-flow: column nowrap; max-height: 15rem; padding-left: 4px; overflow-y: auto; }
  & .relation .finder label { color: var(--muted); font-weight: 400; }
  & .relation[aria-busy] { opacity: .6; }
  & .minor button { padding: .25rem .7rem; font-size: .88rem; }
  & .draft { padding: .75rem 1rem 1rem; border: 1px solid var(--line); border-radius: 8px; background: var(--raised); }
  & .draft > legend { padding: 0 .35rem; font-weight: 600; }
  & summary { color: var(--accent); cursor: pointer; overflow-wrap: anywhere; }
  & .filters { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(17rem, 100%), 1fr)); gap: .6rem 1.25rem; margin-top: .75rem; }
  & .filter { display: grid; grid-template-columns: 8rem minmax(0, 1fr); gap: .35rem; font-size: .9rem; }
  & .filter .field { margin: 0; }
  & .filter .field > label { white-space: nowrap; }
  & .filter .field + .field > label { overflow: hidden; opacity: 0; }
  & .filter .field :is(input, select) { min-height: 2.2rem !important; padding-block: .25rem !important; }
  & .workbench { display: grid; grid-template-columns: minmax(0, 6fr) minmax(0, 5fr); align-items: start; gap: 1rem; }
  & .workbench > section { position: sticky; top: 1rem; max-height: calc(100vh - 2rem); overflow: auto; }
  & [aria-busy=true] + section > div { opacity: .6; }

  @media (max-width: 62rem) {
    & .workbench { display: block; }
    & .workbench > section { position: static; max-height: none; margin-top: 1rem; }
  }
  @media (max-width: 40rem) {
    & main { padding: 1.25rem .75rem 2rem; }
    & .top, &:has(main.wide) .top { padding-inline: .75rem; }
    & main.wide .links { width: auto; box-shadow: none; }
    & main.wide td { padding-block: .15rem; }
    & .top nav:not(.languages) { order: 1; width: 100%; }
    & .card:not(.rows) { padding: 1rem; }
    & dl { display: block; }
    & dd { margin-bottom: .75rem; }
    & :is(table, thead, tbody, tr) { display: block; }
    & thead tr { display: flex; flex-wrap: wrap; background: var(--raised); }
    & th:not(:has(a)) { position: absolute; width: 1px; height: 1px; padding: 0; overflow: hidden; }
    & tbody tr { padding: .55rem 0; border-top: 1px solid var(--line); }
    & td, & td.number { position: relative; display: block; min-height: 1.7rem; padding: .15rem .9rem .15rem 38%; border: 0; text-align: left; }
    & td::before { content: attr(data-label) / ''; position: absolute; left: .9rem; width: calc(38% - 1.4rem); overflow: hidden;
      color: var(--muted); text-overflow: ellipsis; white-space: nowrap; }
    & td:empty { display: none; }
    & td.links { position: static; white-space: normal; text-align: left; }
    & td.links a { display: inline-block; padding: .3rem 0; }
  }
}
`;
