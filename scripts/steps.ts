// Runs programs as named steps, so that set-up shows its progress and a failure says what to do.
import { execFile, spawnSync } from "node:child_process";
import { homedir } from "node:os";
import { join } from "node:path";

export const ROOT: string = join(import.meta.dirname, "..");
/** Outside the checkout, so that every clone on a machine shares it. */
export const CACHE: string = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "sayso");

export type Env = Record<string, string>;

export interface RunOptions {
  env?: Env;
  cwd?: string;
}

export function announce(step: string): void {
  console.log(`> ${step}`);
}

export function fail(message: string): never {
  console.error(`\n${message}`);
  process.exit(1);
}

/** Shows the program's output, and says whether it succeeded. */
export function run([program = "", ...args]: string[], { env, cwd = ROOT }: RunOptions = {}): boolean {
  return spawnSync(program, args, { stdio: "inherit", cwd, env: { ...process.env, ...env } }).status === 0;
}

/** What the program printed, or nothing if it failed or does not exist. */
export function ask([program = "", ...args]: string[], { env, cwd = ROOT }: RunOptions = {}): string | undefined {
  const result = spawnSync(program, args, { encoding: "utf8", cwd, env: { ...process.env, ...env } });
  return result.status === 0 ? result.stdout.trim() : undefined;
}

export function step(name: string, command: string[], options: RunOptions & { remedy?: string } = {}): void {
  announce(name);
  if (!run(command, options)) fail(`${name} failed. ${options.remedy ?? "See the message above."}`);
}

/** Starts a step beside those that follow. The function that it gives waits for it, and shows its output. */
export function stepAside(name: string, [program = "", ...args]: string[]): () => Promise<void> {
  const ended = new Promise<[Error | null, string]>((resolve) => {
    execFile(program, args, { cwd: ROOT }, (error, stdout, stderr) => resolve([error, stdout + stderr]));
  });
  return async () => {
    announce(name);
    const [error, output] = await ended;
    if (error) fail(`${output || error.message}\n${name} failed. See the message above.`);
    process.stdout.write(output);
  };
}

/** Where cargo puts what it builds. */
export function targetFolder(): string {
  const metadata = ask(["cargo", "metadata", "--no-deps", "--format-version=1"]) ?? fail("cargo metadata failed.");
  return (JSON.parse(metadata) as { target_directory: string }).target_directory;
}

/** Runs a command as root where that needs no password. Set-up never waits at a prompt. */
export function runAsRoot(command: string[]): boolean {
  return run(process.getuid?.() === 0 ? command : ["sudo", "-n", ...command]);
}

export function aptInstall(packages: string[]): boolean {
  if (ask(["apt-get", "--version"]) === undefined) return false;
  announce(`Installing ${packages.join(", ")} with apt`);
  const apt = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=300"];
  // One unreachable source fails the update, though the others may still have the packages.
  runAsRoot([...apt, "update"]);
  return runAsRoot([...apt, "install", "-y", "--no-install-recommends", ...packages]);
}
