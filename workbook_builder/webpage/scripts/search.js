// Finds cells by words or by value, by the rules of review/explaining/search.py.

const WORD = /[\p{L}\p{N}]+/gu;
const NUMBER = /^([-−(])?\$?([0-9][0-9,]*\.?[0-9]*|\.[0-9]+)[%¢]?\)?$/;
const SHORT = /^([0-9]{1,2}[a-z]?|[a-z])$/;
const [BEGUN, WHOLE, PAIRED] = [1, 2, 3];

function search(query) {
  const parts = query.toLowerCase().split(/\s+/);
  const terms = parts.flatMap((part) => (NUMBER.test(part) ? [part] : (part.match(WORD) ?? [])));
  return cells
    .filter((cell) => cell.context)
    .map((cell) => ({ cell, score: score(terms, wordsOf(cell), cell.figures ?? []) }))
    .filter(({ score }) => score)
    .sort((a, b) => b.score - a.score || !a.cell.rate - !b.cell.rate)
    .map(({ cell }) => cell);
}

function wordsOf(cell) {
  if (!cell.words) {
    const words = `${labelOf(cell)} ${cell.key} ${cell.context}`.toLowerCase().match(WORD) ?? [];
    const pairs = words.flatMap((word, at) => (at && SHORT.test(word) ? words[at - 1] + word : []));
    cell.words = ` ${[...words, ...pairs].join(" ")} `;
  }
  return cell.words;
}

function score(terms, words, numbers) {
  const scores = terms.map((term) => match(term, words, numbers));
  terms.forEach((term, at) => {
    if (at && SHORT.test(term) && words.includes(` ${terms[at - 1]}${term} `)) {
      scores[at - 1] = scores[at] = PAIRED;
    }
  });
  return scores.every(Boolean) ? scores.reduce((sum, each) => sum + each, 0) : 0;
}

function match(term, words, numbers) {
  const forms = [term, `${term}s`, term.replace(/s$/, "") || term];
  if (forms.some((form) => words.includes(` ${form} `))) return WHOLE;
  const [, sign, typed] = NUMBER.exec(term) ?? [];
  if (!typed) return words.includes(` ${term}`) ? BEGUN : 0;
  const digits = typed.replaceAll(",", "");
  const halfUnit = 0.5 * 10 ** -(digits.split(".")[1] ?? "").length;
  const gap = Math.min(...numbers.map((n) => Math.abs((sign ? -n : Math.abs(n)) - Number(digits))));
  if (gap <= halfUnit / 1000) return WHOLE;
  return !SHORT.test(term) && gap <= halfUnit * 1.000001 ? BEGUN : 0;
}
