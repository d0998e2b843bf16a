// The shop's PDFs and pictures, and the pages that list them.
import { page, typed, type Department } from './site.js';

const DOCUMENTS = new Map([
  ['care.pdf', ['Caring for your gear', 'Rinse hooks and swivels in fresh water after every trip.']],
  ['warranty.pdf', ['Warranty', 'Every line hauler is guaranteed for five years.']],
]);
const FLAGS = new Map([
  ['bravo.svg', '<path d="M0 0h90L65 30l25 30H0z" fill="#c22"/>'],
  ['kilo.svg', '<path d="M0 0h45v60H0z" fill="#fc0"/><path d="M45 0h45v60H45z" fill="#14a"/>'],
  ['oscar.svg', '<path d="M0 0h90v60z" fill="#c22"/><path d="M0 0v60h90z" fill="#fc0"/>'],
]);

/** One A4 page, with a heading and a line of ASCII. */
function pdf([heading, line]: string[]): string {
  const drawing = `BT /F 20 Tf 72 760 Td (${heading}) Tj /F 11 Tf 0 -36 Td (${line}) Tj ET`;
  const font = '<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>';
  let file = '%PDF-1.4\n';
  const offsets = [
    '<</Type/Catalog/Pages 2 0 R>>',
    '<</Type/Pages/Kids[3 0 R]/Count 1>>',
    `<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R/Resources<</Font<</F${font}>>>>>>`,
    `<</Length ${drawing.length}>>\nstream\n${drawing}\nendstream`,
  ].map((object, index) => {
    const offset = `${file.length}`.padStart(10, '0');
    file += `${index + 1} 0 obj\n${object}\nendobj\n`;
    return `${offset} 00000 n \n`;
  });
  const index = `xref\n0 5\n0000000000 65535 f \n${offsets.join('')}`;
  return `${file}${index}trailer\n<</Size 5/Root 1 0 R>>\nstartxref\n${file.length}\n%%EOF\n`;
}

export const files: Department = ({ url }) => {
  const [, folder, name = ''] = /^\/(documents|gallery)\/(.*)$/.exec(url.pathname) ?? [];
  if (folder === 'documents') {
    const lines = DOCUMENTS.get(name);
    if (name) return lines && typed('application/pdf', pdf(lines));
    const links = [...DOCUMENTS].map(([file, [title]]) => `<p><a href="${file}">${title}</a></p>`);
    return page('Documents', `<h1>Documents</h1>${links.join('')}`);
  }
  if (folder !== 'gallery') return undefined;
  const shapes = FLAGS.get(name);
  if (shapes)
    return typed('image/svg+xml', `<svg xmlns="http://www.w3.org/2000/svg" width="90" height="60">${shapes}</svg>`);
  const images = [...FLAGS.keys()].map((file) => `<img src="${file}" alt="The flag ${file.replace('.svg', '')}">`);
  return name ? undefined : page('Gallery', `<h1>Signal flags</h1>${images.join(' ')}`);
};
