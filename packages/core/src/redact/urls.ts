import { IS_PAGE } from '../base/target.js';
import { MASK, type Mask } from '../model/mask.js';
import { isToken } from './words.js';

// https://api.test/v1/x, api.test:8080/v1/x /v1/x and #/v1/x, each up to its query
const PATH = /(:\/\/[^\s/]{1,256}|\.[a-z]{2,24}(?::\d{1,5})?|^|[\s"'`(=#!])(\/[^\s"'`<>()?#]+)/g;

const ON_DISK =
  /^\/(?:tmp|var|home|root|Users|usr|opt|srv|mnt|nix|run|data|private)\/|\/node_modules\//;

// Source maps are found by a script's whole address.
const SCRIPT = /\.(?:[cm]?[jt]sx?|css|map|wasm|bundle)\b/;

// A part of a path, but for a file's name. After these folders it is a hash.
const PART = /((?:commit|blob|tree|sha\d{0,3}|hash|hashe|asset)s?[/:])?[\w-]+(\.\w)?/g;

/** Masks each part of a URL's path that looks like a token, as in a webhook's address. */
export function maskPaths(text: string): string {
  if (!/[\w-]{22}/.test(text)) return text;
  return text.replace(PATH, (all, host: string, path: string) =>
    SCRIPT.test(path) || (!IS_PAGE && !host.startsWith(':') && ON_DISK.test(path))
      ? all
      : host + path.replace(PART, maskPart),
  );
}

/** Masks the path of a request. Without a host in front, `/data/…` would pass for a folder. */
export function maskRequestPath(path: string, mask: Mask): string {
  return mask(`://host${path}`).replace(/^:\/\/host/, '');
}

function maskPart(part: string, hashFolder?: string, extension?: string): string {
  return !hashFolder && !extension && isToken(part) ? MASK : part;
}
