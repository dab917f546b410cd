/**
 * Forms work without this. It refuses a file that is too large before it is sent, and runs a relation's buttons in the
 * background, so that chosen files and typed passwords stay in the form.
 */
export const FORM_SCRIPT = `
document.addEventListener('change', ({ target }) => {
  if (!target.dataset.maxBytes) return;
  const isTooLarge = [...target.files].some((file) => file.size > Number(target.dataset.maxBytes));
  target.setCustomValidity(isTooLarge ? target.dataset.tooLarge : '');
  if (isTooLarge) target.reportValidity();
});

document.addEventListener('keydown', (event) => {
  const group = event.key === 'Enter' && event.target.matches('input') && event.target.closest('.finder, .draft');
  if (!group) return;
  event.preventDefault();
  group.querySelector('button').click();
});

document.addEventListener('submit', async (event) => {
  const { target: form, submitter } = event;
  const relation = submitter?.closest('.relation');
  if (!relation || relation.dataset.failed) return;
  event.preventDefault();
  if (relation.hasAttribute('aria-busy')) return;
  relation.setAttribute('aria-busy', 'true');
  const fields = [...new FormData(form, submitter)].filter(([, value]) => typeof value === 'string');
  const answer = await fetch(form.getAttribute('action'), { method: 'POST', body: new URLSearchParams(fields) })
    .then((response) => response.text())
    .catch(() => '');
  const updated = new DOMParser().parseFromString(answer, 'text/html').getElementById(relation.id);
  if (!updated) {
    // Sent in the ordinary way, the form shows what went wrong.
    relation.dataset.failed = 'true';
    return form.requestSubmit(submitter);
  }
  relation.replaceWith(updated);
  const targets = ['[aria-invalid]', '.draft .field :is(input, select, textarea)', '[type=radio]', '[type=search]', 'select'];
  targets.map((selector) => updated.querySelector(selector)).find(Boolean)?.focus();
});
`;
