const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"', '#39': "'" };
const decode = (markup) => markup.replace(/&(amp|lt|gt|quot|#39);/g, (_, name) => ENTITIES[name]);
const plain = (markup) =>
  decode(
    markup
      .replace(/<[^>]*>/g, ' ')
      .replace(/\s+/g, ' ')
      .trim(),
  );
const attribute = (tag, name) => {
  const found = new RegExp(`\\s${name}(?:="([^"]*)"|(?=[\\s/>]))`).exec(tag);
  return found ? decode(found[1] ?? '') : undefined;
};

/** What a browser would send for a page's form, untouched. */
function fieldsIn(markup) {
  const fields = {};
  const add = (tag, value) => (fields[attribute(tag, 'name')] ??= []).push(value);
  for (const [tag] of markup.matchAll(/<input[^>]*>/g)) {
    const isBox = ['checkbox', 'radio'].includes(attribute(tag, 'type'));
    if (attribute(tag, 'type') !== 'file' && (!isBox || attribute(tag, 'checked') !== undefined)) {
      add(tag, attribute(tag, 'value') ?? '');
    }
  }
  for (const [, tag, text] of markup.matchAll(/(<textarea[^>]*>)\n([^<]*)/g))
    add(tag, decode(text).replace(/\n/g, '\r\n'));
  for (const [, tag, body] of markup.matchAll(/(<select[^>]*>)(.*?)<\/select>/gs)) {
    const options = body.match(/<option[^>]*>/g) ?? [];
    add(tag, attribute(options.find((option) => attribute(option, 'selected') !== undefined) ?? options[0], 'value'));
  }
  return fields;
}

/** A visitor with cookies, who reads pages and sends their forms. */
export function createClient(app, defaultHeaders = {}) {
  const cookies = new Map();

  async function send(path, init = {}) {
    const url = new URL(path, 'http://localhost');
    const cookie = [...cookies.values()].join('; ');
    const response = await app.fetch(
      new Request(url, { ...init, headers: { cookie, ...defaultHeaders, ...init.headers } }),
    );
    for (const header of response.headers.getSetCookie()) cookies.set(header.split('=')[0], header.split(';')[0]);
    const body = await response.text();
    const resolve = (address) => new URL(address, url).href.replace('http://localhost', '');
    const links = [...body.matchAll(/(<a\s[^>]*>)(.*?)<\/a\s*>/gs)];
    return {
      status: response.status,
      headers: response.headers,
      location: response.headers.has('location') ? resolve(response.headers.get('location')) : undefined,
      body,
      text: plain(body),
      resolve,
      fields: fieldsIn(body.split('</form>')[0]),
      headings: [...body.matchAll(/<th\s[^>]*>(.*?)<\/th>/gs)].map((cell) => plain(cell[1])),
      rows: [...body.matchAll(/<tr[^>]*>(<td.*?)<\/tr>/gs)].map((row) =>
        [...row[1].matchAll(/<td[^>]*>(.*?)<\/td>/gs)].map((cell) => plain(cell[1])),
      ),
      errors: Object.fromEntries(
        [...body.matchAll(/id="field-([^"]*)-error">([^<]*)/g)].map(([, name, text]) => [name, decode(text)]),
      ),
      link(text) {
        const found = links.find((link) => plain(link[2]) === text);
        return found && resolve(attribute(found[1], 'href'));
      },
      /** An `undefined` value leaves the field out. */
      submit(changes = {}, headers = {}) {
        const form = new FormData();
        for (const [name, values] of Object.entries({ ...this.fields, ...changes })) {
          for (const value of [values ?? []].flat()) form.append(name, value);
        }
        return send(resolve(attribute(/<form[^>]*>/.exec(body)[0], 'action')), { method: 'POST', body: form, headers });
      },
    };
  }

  return {
    get: (path, headers = {}) => send(path, { headers }),
    post: (path, body, headers = {}) => send(path, { method: 'POST', body, headers, duplex: 'half' }),
    submit: async (path, changes, headers) => (await send(path)).submit(changes, headers),
    column: async (path, index = 0) => (await send(path)).rows.map((row) => row[index]),
  };
}
