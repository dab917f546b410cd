export const ENGLISH = {
  /** The index page's title, and the pager's label. */
  pages: 'Pages',
  /** On an index page that lists nothing. */
  noPages: 'There are no pages yet.',
  /** The link that jumps past the header. */
  skip: 'Skip to content',
  /** The menu's label for screen readers. */
  menu: 'Menu',
  /** The language switch's label for screen readers. */
  languages: 'Languages',
  /** In place of a list that has no rows. */
  empty: 'No results.',
  /** Below a list. Takes `{from}`, `{to}` and `{total}`. */
  range: '{from}–{to} of {total}',
  /** The pager's link to the previous page. */
  previous: 'Previous',
  /** The pager's link to the next page. */
  next: 'Next',
  /** A page link's label for screen readers. Takes `{page}`. */
  page: 'Page {page}',
  /** Before the export links. */
  download: 'Download',
  /** The heading of the column of row links. */
  actions: 'Actions',
  /** In place of binary data. Takes `{size}`. */
  binary: '{size} bytes',
  /** A search form's button. */
  search: 'Search',
  /** The link that clears a search form. */
  reset: 'Reset',
  /** The empty option of an optional search field. */
  any: 'Any',
  /** The empty option of a required field. */
  choose: 'Choose…',
  /** The empty option of an optional form field. */
  none: 'None',
  /** A ticked checkbox in a summary. */
  yes: 'Yes',
  /** An unticked checkbox in a summary. */
  no: 'No',
  /** The title of the insert page, and of links to it. */
  insert: 'New record',
  /** The title of the edit page. */
  edit: 'Edit',
  /** The title and button of the delete page. */
  delete: 'Delete',
  /** A form's button. */
  save: 'Save',
  /** The button of a form with `confirm`. */
  review: 'Review',
  /** The review page's button that saves. */
  confirm: 'Confirm and save',
  /** The review page's button that returns to the form. */
  change: 'Change',
  /** The link that leaves a form. */
  cancel: 'Cancel',
  /** At the top of the review page. */
  reviewPrompt: 'Please check these values. Nothing is saved yet.',
  /** Announces the password and file fields of the review page. Takes `{fields}`. */
  deferred: 'You will be asked for these in the next step: {fields}.',
  /** At the top of the delete page. */
  deletePrompt: 'Delete this record? This cannot be undone.',
  /** After an insert with no redirect. */
  inserted: 'The record was saved.',
  /** After an edit with no redirect. */
  edited: 'The changes were saved.',
  /** After a delete with no redirect. */
  deleted: 'The record was deleted.',
  /** Above the list of a form's errors. */
  correct: 'Nothing was saved. Please correct the following.',
  /** The hint of a password field on an edit page. */
  keepPassword: 'Leave it empty to keep the current password.',
  /** The hint of an upload field. Takes `{size}`. */
  fileLimit: 'At most {size}.',
  /** The checkbox that removes a stored file. */
  removeFile: 'Remove the current file',
  /** The link to a stored file. */
  currentFile: 'Current file',
  /** At an upload field, when the form is shown again without its file. */
  chooseAgain: 'Choose the file again.',
  /** Error: a required value is missing. */
  required: 'This is required.',
  /** Error: the text holds a NUL character. */
  invalidText: 'This contains a character that cannot be stored.',
  /** Error: the text is too long. Takes `{max}`. */
  tooLong: 'Use at most {max} characters.',
  /** Error: a marker has too many values. Takes `{max}`. */
  tooMany: 'Give at most {max} values.',
  /** Error: the value is not an integer. */
  invalidInteger: 'Enter a whole number.',
  /** Error: the value is not a number. */
  invalidNumber: 'Enter a number, such as 12.5.',
  /** Error: an integer is out of range. Takes `{min}` and `{max}`. */
  outOfRange: 'Enter a number from {min} to {max}.',
  /** Error: a decimal has too many digits. Takes `{whole}` and `{fraction}`. */
  tooPrecise: 'Use at most {whole} digits before the point and {fraction} after it.',
  /** Error: the value is not a boolean. */
  invalidBoolean: 'Enter 1 or 0.',
  /** Error: the value is not a date. */
  invalidDate: 'Enter a date, such as 2024-12-31.',
  /** Error: the value is not a date and time. */
  invalidDatetime: 'Enter a date and time, such as 2024-12-31 18:30.',
  /** Error: the value is not a time. */
  invalidTime: 'Enter a time, such as 18:30.',
  /** Error: the value is not one email address. */
  invalidEmail: 'Enter one email address, such as name@example.com.',
  /** Error: the value is not among the options. */
  invalidChoice: 'Choose one of the options.',
  /** Error: the file's extension is not accepted. Takes `{types}`. */
  invalidFileType: 'Choose a file of one of these types: {types}.',
  /** Error: a file or form is too large. Takes `{size}`. */
  tooLarge: 'This is too large. The limit is {size}.',
  /** Error: a unique key refused the write. */
  duplicate: 'Another record already has one of these values, which must be unique.',
  /** Error: a foreign key refused the write. */
  related: 'Other records depend on this one, or one that it refers to is gone.',
  /** Error: a CHECK constraint or a column's type refused the write. */
  rejected: 'The database does not accept one of these values.',
  /** Error: someone else changed the same field. Takes `{value}`. */
  conflict: 'Someone else has changed this to “{value}”. Save again to replace that with your entry.',
  /** Error: someone else changed the same upload field. */
  fileConflict: 'Someone else has changed this file. To replace or remove it, choose again and save.',
  /** Error: someone else saved the record while this request was running. */
  overtaken: 'Someone else saved this record at the same moment. Save again to see what they changed.',
  /** Error: the form's key matches several records. */
  ambiguous: 'Several records have this key, so none can be changed here.',
  /** Error: a URL parameter is wrong. Takes `{name}` and `{problem}`. */
  parameter: 'Parameter "{name}": {problem}',
  /** Error: an export exceeds `maxExportRows`. Takes `{max}`. */
  exportTooLarge: 'An export can have at most {max} rows. Narrow the search.',
  /** The title of an error page with a 4xx status. */
  refusal: 'That did not work',
  /** The title of an error page with status 500. */
  failure: 'Something went wrong',
  /** The message of an error page with status 500. */
  failed: 'The page could not be shown. Please try again later.',
  /** The message for status 404. */
  notFound: 'There is no such page or record.',
  /** The message for a POST to a page that only reads. */
  readOnly: 'This page can only be read.',
  /** The message when `authorize` or `permit` refuses. */
  forbidden: 'You are not allowed to do this.',
  /** The message for a refusal when there is no `authorize` option. */
  closed: 'This is closed. The admin, forms and protected pages open once the application sets "authorize".',
  /** The message when a form fails the CSRF check. */
  forged: 'The form has expired or came from another site. Allow cookies, reload it and try again.',
  /** The subject of a notice after an insert. Takes `{title}`. */
  noticeInsert: 'New record in {title}',
  /** The subject of a notice after an edit. Takes `{title}`. */
  noticeEdit: 'Changed record in {title}',
  /** The subject of a notice after a delete. Takes `{title}`. */
  noticeDelete: 'Deleted record in {title}',
};

/** The built-in texts of pages and notices. `{name}` stands for a value. */
export type Texts = typeof ENGLISH;

const GERMAN: Texts = {
  pages: 'Seiten',
  noPages: 'Es gibt noch keine Seiten.',
  skip: 'Zum Inhalt',
  menu: 'Menü',
  languages: 'Sprachen',
  empty: 'Keine Ergebnisse.',
  range: '{from}–{to} von {total}',
  previous: 'Zurück',
  next: 'Weiter',
  page: 'Seite {page}',
  download: 'Herunterladen',
  actions: 'Aktionen',
  binary: '{size} Bytes',
  search: 'Suchen',
  reset: 'Zurücksetzen',
  any: 'Alle',
  choose: 'Bitte wählen…',
  none: 'Keine Angabe',
  yes: 'Ja',
  no: 'Nein',
  insert: 'Neuer Datensatz',
  edit: 'Bearbeiten',
  delete: 'Löschen',
  save: 'Speichern',
  review: 'Prüfen',
  confirm: 'Bestätigen und speichern',
  change: 'Ändern',
  cancel: 'Abbrechen',
  reviewPrompt: 'Bitte prüfen Sie die Angaben. Noch ist nichts gespeichert.',
  deferred: 'Im nächsten Schritt folgen: {fields}.',
  deletePrompt: 'Diesen Datensatz löschen? Das lässt sich nicht rückgängig machen.',
  inserted: 'Der Datensatz wurde gespeichert.',
  edited: 'Die Änderungen wurden gespeichert.',
  deleted: 'Der Datensatz wurde gelöscht.',
  correct: 'Es wurde nichts gespeichert. Bitte korrigieren Sie Folgendes.',
  keepPassword: 'Leer lassen, um das Passwort beizubehalten.',
  fileLimit: 'Höchstens {size}.',
  removeFile: 'Bisherige Datei entfernen',
  currentFile: 'Bisherige Datei',
  chooseAgain: 'Wählen Sie die Datei erneut aus.',
  required: 'Diese Angabe ist erforderlich.',
  invalidText: 'Der Text enthält ein Zeichen, das sich nicht speichern lässt.',
  tooLong: 'Verwenden Sie höchstens {max} Zeichen.',
  tooMany: 'Geben Sie höchstens {max} Werte an.',
  invalidInteger: 'Geben Sie eine ganze Zahl ein.',
  invalidNumber: 'Geben Sie eine Zahl ein, etwa 12.5.',
  outOfRange: 'Geben Sie eine Zahl von {min} bis {max} ein.',
  tooPrecise: 'Verwenden Sie höchstens {whole} Stellen vor und {fraction} nach dem Punkt.',
  invalidBoolean: 'Geben Sie 1 oder 0 ein.',
  invalidDate: 'Geben Sie ein Datum ein, etwa 2024-12-31.',
  invalidDatetime: 'Geben Sie Datum und Uhrzeit ein, etwa 2024-12-31 18:30.',
  invalidTime: 'Geben Sie eine Uhrzeit ein, etwa 18:30.',
  invalidEmail: 'Geben Sie eine E-Mail-Adresse ein, etwa name@example.com.',
  invalidChoice: 'Wählen Sie eine der Optionen.',
  invalidFileType: 'Wählen Sie eine Datei mit einer dieser Endungen: {types}.',
  tooLarge: 'Das ist zu groß. Die Grenze liegt bei {size}.',
  duplicate: 'Ein anderer Datensatz hat bereits einen dieser Werte, die eindeutig sein müssen.',
  related: 'Andere Datensätze hängen von diesem ab, oder ein verknüpfter Datensatz fehlt.',
  rejected: 'Die Datenbank nimmt einen dieser Werte nicht an.',
  conflict: 'Jemand hat dies inzwischen in „{value}“ geändert. Speichern Sie erneut, um es zu ersetzen.',
  fileConflict: 'Jemand hat diese Datei inzwischen geändert. Wählen Sie erneut, um sie zu ersetzen oder zu entfernen.',
  overtaken: 'Jemand hat den Datensatz zugleich gespeichert. Speichern Sie erneut, um die Änderungen zu sehen.',
  ambiguous: 'Mehrere Datensätze haben diesen Schlüssel, daher lässt sich hier keiner ändern.',
  parameter: 'Parameter „{name}“: {problem}',
  exportTooLarge: 'Ein Export kann höchstens {max} Zeilen haben. Grenzen Sie die Suche ein.',
  refusal: 'Das hat nicht geklappt',
  failure: 'Ein Fehler ist aufgetreten',
  failed: 'Die Seite lässt sich gerade nicht anzeigen. Bitte versuchen Sie es später erneut.',
  notFound: 'Diese Seite oder diesen Datensatz gibt es nicht.',
  readOnly: 'Diese Seite lässt sich nur lesen.',
  forbidden: 'Dazu sind Sie nicht berechtigt.',
  closed: 'Verwaltung, Formulare und geschützte Seiten sind gesperrt, bis die Anwendung „authorize“ setzt.',
  forged:
    'Das Formular ist abgelaufen oder stammt von einer anderen Website. Erlauben Sie Cookies und laden Sie es neu.',
  noticeInsert: 'Neuer Datensatz in {title}',
  noticeEdit: 'Geänderter Datensatz in {title}',
  noticeDelete: 'Gelöschter Datensatz in {title}',
};

export const BUILT_IN_TEXTS: Readonly<Record<string, Texts>> = { en: ENGLISH, de: GERMAN };
