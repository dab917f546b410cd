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
  /** Error: the value is not a number. Takes `{example}`. */
  invalidNumber: 'Enter a number, such as {example}.',
  /** Error: an integer is out of range. Takes `{min}` and `{max}`. */
  outOfRange: 'Enter a number from {min} to {max}.',
  /** Error: a decimal has too many digits. Takes `{whole}` and `{fraction}`. */
  tooPrecise: 'Use at most {whole} digits before the point and {fraction} after it.',
  /** Error: the value is not a boolean. */
  invalidBoolean: 'Enter 1 or 0.',
  /** Error: the value is not a date. Takes `{example}`. */
  invalidDate: 'Enter a date, such as {example}.',
  /** Error: the value is not a date and time. Takes the date `{example}`. */
  invalidDatetime: 'Enter a date and time, such as {example} 18:30.',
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
  /** Error: a number or date can be read in two ways. Takes `{first}` and `{second}`. */
  ambiguousValue: 'This can be read in two ways. Write {first} or {second}.',
  /** Error: the database cannot use a regular expression. */
  invalidPattern:
    'Enter a valid regular expression, such as ^abc. Put a backslash before a bracket that stands for itself.',
  /** When the record of an edit or delete page does not exist. */
  recordGone: 'This record does not exist. Someone may have deleted it.',
  /** Follows `recordGone` above a form that keeps what was typed. */
  saveAsNew: 'Save to add your entries as a new record.',
  /** The label of the search box of a relation. Takes `{label}`. */
  findRelated: 'Find {label}',
  /** Below the matches of a relation, when there are more. Takes `{max}`. */
  moreMatches: 'These are the first {max} matches. Type more to narrow them.',
  /** The button and heading for adding a related record. Takes `{label}`. */
  addRelated: 'New {label}',
  /** The button that saves a related record. */
  add: 'Add',
  /** After a related record was saved. Takes `{label}`. */
  relatedAdded: '{label} was added and chosen. This form is not saved yet.',
  /** The hint and the error of a field for several files. Takes `{max}`. */
  fileCount: 'Up to {max} files.',
  /** Names one of several stored files. Takes `{number}`. */
  file: 'File {number}',
  /** Above the checkboxes that remove stored files. */
  removeFiles: 'Remove',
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
