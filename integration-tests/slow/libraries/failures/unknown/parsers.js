// Each is given a customer's record, with a mistake some lines below it. Their messages quote the nearest lines.

import { DOMParser } from '@xmldom/xmldom';
import { parse as parseCsv } from 'csv-parse/sync';
import jsYaml from 'js-yaml';
import { Liquid } from 'liquidjs';
import { parse as parseToml } from 'smol-toml';
import YAML from 'yaml';
import { customer } from '../../planted.js';

function document(lineOf, mistake) {
  const filler = Array.from({ length: 6 }, (_, n) => [`option${n}`, 'on']);
  return [...[...Object.entries(customer), ...filler].map(lineOf), mistake].join('\n');
}

const yaml = (other) =>
  document(([key, value]) => `${key}: "${value}"`, other ? 'port: *none' : 'port: 1\n  host: db');

export default {
  'js-yaml': (other) => jsYaml.load(yaml(other)),
  yaml: (other) => YAML.parse(yaml(other)),
  'smol-toml': (other) =>
    parseToml(document(([key, value]) => `${key} = "${value}"`, other ? 'option0 = 1' : 'port =')),
  '@xmldom/xmldom': (other) =>
    new DOMParser({ onError() {} }).parseFromString(
      `<user>${document(([key, value]) => `<${key}>${value}</${key}>`, other ? '' : '</order>')}`,
      'text/xml',
    ),
  liquidjs: async (other) =>
    await new Liquid({ strictVariables: true }).parseAndRender(
      document(([, value]) => value, other ? '{% send %}' : '{{ total }}'),
      { customer },
    ),
  'csv-parse': (other) =>
    parseCsv(`id,to\n${Object.values(customer).join()}${other ? ',"' : ''}`, { columns: true }),
};
