/**
 * Keeps a builder's preview and choices up to date, by posting the form as its "Update preview" button would.
 * An answer is used only if nothing was entered meanwhile, so nothing typed is ever replaced.
 */
export const BUILDER_SCRIPT = `
const form = document.getElementById('builder');
let edits = 0;
let timer;

// The focused control stays in place. A new one would forget the letters that were typed to find an option.
function update(current, next) {
  const focused = document.activeElement;
  const successor = focused.id && current.contains(focused) && next.querySelector('#' + CSS.escape(focused.id));
  if (!successor) return current.replaceChildren(...next.childNodes);
  const childAround = (parent, node) => [...parent.children].find((child) => child.contains(node));
  const [kept, counterpart] = [childAround(current, focused), childAround(next, successor)];
  const nodes = [...next.childNodes];
  for (const node of [...current.childNodes]) if (node !== kept) node.remove();
  kept.before(...nodes.slice(0, nodes.indexOf(counterpart)));
  kept.after(...nodes.slice(nodes.indexOf(counterpart) + 1));
  if (kept !== focused && counterpart !== successor) return update(kept, counterpart);
  if (kept !== focused || counterpart !== successor || stateOf(focused) !== stateOf(successor)) {
    kept.replaceWith(counterpart);
    successor.focus({ preventScroll: true });
  }
}

const stateOf = ({ value, options = [] }) => JSON.stringify([value, ...[...options].map((option) => option.value)]);

async function refresh() {
  const started = edits;
  const answer = await fetch(form.action, { method: 'POST', body: new URLSearchParams(new FormData(form)) })
    .then((response) => response.text())
    .catch(() => '');
  if (started !== edits) return;
  const page = new DOMParser().parseFromString(answer, 'text/html');
  if (page.getElementById('preview')) {
    for (const id of ['choices', 'preview']) update(document.getElementById(id), page.getElementById(id));
  } else {
    const reason = page.querySelector('.alert')?.textContent ?? 'The server did not answer.';
    document.getElementById('preview').textContent = 'The preview could not be updated. ' + reason;
  }
  form.removeAttribute('aria-busy');
}

form.addEventListener('input', ({ target }) => {
  const isChoice = target.matches('select, [type=radio]');
  edits++;
  form.setAttribute('aria-busy', 'true');
  clearTimeout(timer);
  timer = setTimeout(refresh, isChoice ? 0 : 300);
});
`;
