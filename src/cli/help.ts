const FLAGS = `Flags:
  -w, --watch          Keep building as files change (run only)
      --no-watch       Build once, whatever the config says
  -f, --force          Ignore the cache
  -m, --min            Minimize
      --no-min         Do not minimize
  -c, --config <path>  The config file. Default: the nearest bundler.config.json
      --sourcemap      Write source maps; also --sourcemap=inline or =hidden
      --json           Print each result as one line of JSON
  -q, --quiet          Print errors only`;

const OVERVIEW = `Usage: rulebundle <command> [flags]

Commands:
  build                Build everything once, ignoring the cache
  run [sleep_timer]    Build what changed; with --watch, keep doing so
  init                 Write a bundler.config.json that does what the old build tool did
  explain [file]       List what each output holds, or say why a file is in or out
  explain --html <f>   Write a page with a treemap of each bundle
  help [command]       Describe a command
  --version            Print the version

${FLAGS}

With no command, rulebundle opens a prompt that takes these commands, and "exit".
The exit status is 0, 1 after a failed build, and 2 after wrong usage.`;

const TOPICS: Record<string, string> = {
  build: `Usage: rulebundle build [flags]\n\nBuilds every output once, ignoring the cache. The same as "run --force --no-watch".\n\n${FLAGS}`,
  run: `Usage: rulebundle run [sleep_timer] [flags]\n\nBuilds what changed. With --watch, or "watch_mode" in the config, it keeps watching.\nsleep_timer is the number of seconds between scans when the config sets "poll".\n\n${FLAGS}`,
  init: `Usage: rulebundle init [flags]

Reads the project's old build (gulp, grunt, Mix, npm scripts and others) or else its pages, writes a
bundler.config.json that makes the same files, and says what it could not carry over. It never overwrites a config.
It runs a gulpfile, Gruntfile or webpack.mix.js against stand-ins, so use it on code that you trust.

Flags:
      --dry-run        Print the config, and write nothing
      --no-run         Run no build file
  -c, --config <path>  The file to write. Its folder is the project
      --json           Print the result as one line of JSON
  -q, --quiet          Print errors only`,
  explain: `Usage: rulebundle explain [file] [flags]

Lists the sources of each output in order, with their sizes, and points out what is in a bundle twice.
With a file, says which rule takes or skips it, and why. No output is written.

Flags:
      --html <file>    Write one page with a treemap of each bundle. It replaces only an earlier such page
  -m, --min            Minimize
      --no-min         Do not minimize
  -c, --config <path>  The config file
      --json           Print the result as one line of JSON`,
  help: 'Usage: rulebundle help [command]\n\nLists the commands, or describes one.',
  exit: 'Usage: exit\n\nLeaves the prompt.',
};

export function helpText(topic: string | undefined): string {
  return TOPICS[topic ?? ''] ?? OVERVIEW;
}
