/**
 * Keeps a builder's preview and choices up to date, by posting the form as its "Update preview" button would.
 * An answer is used only if nothing was entered meanwhile, so nothing typed is ever replaced.
 */
export const BUILDER_SCRIPT = `
const form = document.getElementById('builder');
let edits = 0;
let timer;
let choicesChanged = false;

function adopt(page, id) {
  const focused = document.activeElement;
  document.getElementById(id).replaceChildren(...page.getElementById(id).childNodes);
  if (focused.isConnected) return;
  const successor = document.getElementById(focused.id);
  successor?.focus({ preventScroll: true });
  if (focused.selectionStart != null) successor?.setSelectionRange(focused.selectionStart, focused.selectionEnd);
}

async function refresh() {
  const started = edits;
  const answer = await fetch(form.action, { method: 'POST', body: new URLSearchParams(new FormData(form)) })
    .then((response) => response.text())
    .catch(() => '');
  if (started !== edits) return;
  const page = new DOMParser().parseFromString(answer, 'text/html');
  if (page.getElementById('preview')) {
    if (choicesChanged) adopt(page, 'choices');
    choicesChanged = false;
    adopt(page, 'preview');
  } else {
    const reason = page.querySelector('.alert')?.textContent ?? 'The server did not answer.';
    document.getElementById('preview').textContent = 'The preview could not be updated. ' + reason;
  }
  form.removeAttribute('aria-busy');
}

form.addEventListener('input', ({ target }) => {
  const isChoice = target.matches('select, [type=radio]');
  edits++;
  choicesChanged ||= isChoice;
  form.setAttribute('aria-busy', 'true');
  clearTimeout(timer);
  timer = setTimeout(refresh, isChoice ? 0 : 300);
});
`;
