// The server words its refusals and notes for the command line. Here they get the form's words.

/** @type {[RegExp, string][]} */
const FORM_WORDS = [
  [/^--(place|lose|scheduler|changes) \S+: /, ''],
  [/^--(seed|robots) takes/, 'this takes'],
  [/; --largest-component uses/, '; tick “only its largest component” to use'],
  [/; use --place root\b/, '; start them “on one node”'],
  [/(; |, or )(?:use )?--algorithm (\S+)$/, '$1choose $2'],
];
const READING_OPTION =
  /[ (]--(columns|comments|delimiter|drop-ports|encoding|format|header|member|skip-lines)\b/;
const HOW_TO_CONVERT =
  'Give such options to `disperse graph FILE --output new.graphml`, and open that file here.';

/**
 * An option for reading a file has no field, so advice on that follows the texts.
 * @param {string[]} texts
 */
export function inFormWords(texts) {
  const worded = texts.map(text =>
    FORM_WORDS.reduce((soFar, [pattern, words]) => soFar.replace(pattern, words), text));
  return worded.some(text => READING_OPTION.test(text)) ? [...worded, HOW_TO_CONVERT] : worded;
}
