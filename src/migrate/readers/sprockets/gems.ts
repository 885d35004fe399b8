// Gems that only bring scripts and stylesheets, and the npm packages that have the same files.
export interface Gem {
  /** The names that directives and imports ask for. */
  readonly provides: RegExp;
  /** `$` is the gem's version. A package whose own name differs is installed under the name that is asked for. */
  readonly packages: readonly string[];
  readonly scripts?: string;
  readonly sheets?: string;
  /** A folder of fonts, and where it goes from the assets. */
  readonly fonts?: readonly [from: string, to: string];
  /** An import that only ties the gem to Sprockets, and the variable for its fonts that does the same. */
  readonly bridge?: readonly [name: string, variable: string];
}

const BOOTSTRAP_SASS = 'node_modules/bootstrap-sass/assets';

export const GEMS: readonly (readonly [gem: string, Gem])[] = [
  ['jquery-rails', { provides: /^jquery$/, packages: ['jquery@1'] }],
  ['jquery-rails', { provides: /^jquery2$/, packages: ['jquery2@npm:jquery@2'] }],
  ['jquery-rails', { provides: /^jquery3$/, packages: ['jquery3@npm:jquery@3'] }],
  ['jquery-rails', { provides: /^jquery\.min$/, packages: ['jquery@1'], scripts: 'node_modules/jquery/dist' }],
  ['jquery-rails', { provides: /^jquery_ujs$/, packages: ['jquery_ujs@npm:jquery-ujs'] }],
  [
    'jquery-ui-rails',
    {
      provides: /^jquery-ui$/,
      packages: ['jquery-ui-dist'],
      scripts: 'node_modules/jquery-ui-dist',
      sheets: 'node_modules/jquery-ui-dist',
    },
  ],
  ['rails', { provides: /^rails-ujs$/, packages: ['rails-ujs@5'] }],
  ['rails', { provides: /^activestorage$/, packages: ['activestorage@5'] }],
  ['rails', { provides: /^action_cable$/, packages: ['action_cable@npm:actioncable@5'] }],
  ['turbolinks', { provides: /^turbolinks$/, packages: ['turbolinks@5'] }],
  [
    'bootstrap-sass',
    {
      provides: /^bootstrap(?:$|-sprockets$|[./])/,
      packages: ['bootstrap-sass@3'],
      scripts: `${BOOTSTRAP_SASS}/javascripts`,
      sheets: `${BOOTSTRAP_SASS}/stylesheets`,
      fonts: [`${BOOTSTRAP_SASS}/fonts/bootstrap`, 'bootstrap'],
      bridge: ['bootstrap-sprockets', 'icon-font-path'],
    },
  ],
  [
    'bootstrap',
    {
      provides: /^bootstrap(?:$|[./])/,
      packages: ['bootstrap@$'],
      scripts: 'node_modules/bootstrap/dist/js',
      sheets: 'node_modules/bootstrap/scss',
    },
  ],
  ['bootstrap', { provides: /^bootstrap-sprockets$/, packages: ['bootstrap-sprockets@npm:bootstrap@$'] }],
  ['popper_js', { provides: /^popper$/, packages: ['popper.js@1'], scripts: 'node_modules/popper.js/dist/umd' }],
  [
    'font-awesome-rails',
    {
      provides: /^font-awesome$/,
      packages: ['font-awesome@4'],
      sheets: 'node_modules/font-awesome/scss',
      fonts: ['node_modules/font-awesome/fonts', '../fonts'],
    },
  ],
  ['bourbon', { provides: /^bourbon$/, packages: ['bourbon@$'] }],
  ['neat', { provides: /^neat$/, packages: ['neat@npm:bourbon-neat@$'] }],
  ['normalize-rails', { provides: /^normalize-rails$/, packages: ['normalize-rails@npm:normalize.css'] }],
  ['bulma-rails', { provides: /^bulma$/, packages: ['bulma@$'] }],
  ['underscore-rails', { provides: /^underscore$/, packages: ['underscore@$'] }],
  ['lodash-rails', { provides: /^lodash$/, packages: ['lodash@$'] }],
  ['backbone-on-rails', { provides: /^(?:backbone|underscore)$/, packages: ['backbone', 'underscore'] }],
  ['momentjs-rails', { provides: /^moment$/, packages: ['moment@$'] }],
  ['angularjs-rails', { provides: /^angular$/, packages: ['angular@$'], scripts: 'node_modules/angular' }],
  ['select2-rails', { provides: /^select2$/, packages: ['select2@$'] }],
  ['chartkick', { provides: /^chartkick$/, packages: ['chartkick@$'] }],
  ['cocoon', { provides: /^cocoon$/, packages: ['cocoon@npm:@nathanvda/cocoon'] }],
  ['local_time', { provides: /^local-time$/, packages: ['local-time@$'] }],
];

/** The gems of a Gemfile and its lock file, with their major and minor versions where those are known. */
export function gemsIn(gemfile: string, lock: string): Map<string, string | undefined> {
  const named = gemfile.matchAll(/^\s*gem\s*\(?\s*["']([\w-]+)["'](?:\s*,\s*["'][~>= ]*(\d+(?:\.\d+)?))?/gm);
  const locked = lock.matchAll(/^ {4}([\w-]+) \((\d+\.\d+)/gm);
  return new Map([...named, ...locked].map(([, name = '', version]) => [name, version]));
}
