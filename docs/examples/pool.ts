// A connection pool whose leases are owners: dropping one is what gives the connection back.
import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { createInterface } from "node:readline";
import { resource, type Owned } from "ownership-ts";

/** Sends a line and gets a line back. */
export class Connection {
  readonly #socket: Socket;
  readonly #replies: AsyncIterator<string, undefined>;

  constructor(socket: Socket) {
    this.#socket = socket;
    this.#replies = createInterface({ input: socket })[Symbol.asyncIterator]();
  }

  async query(line: string): Promise<string> {
    this.#socket.write(`${line}\n`);
    const { done, value } = await this.#replies.next();
    if (done) throw new Error("the server closed the connection");
    return value;
  }
}

export class Pool {
  readonly #port: number;
  readonly #sockets: Socket[] = [];
  readonly #idle: Connection[] = [];

  constructor(port: number) {
    this.#port = port;
  }

  get idle(): number {
    return this.#idle.length;
  }

  async acquire(): Promise<Owned<Connection>> {
    const connection = this.#idle.pop() ?? (await this.#connect());
    return resource(connection, {
      drop: (released) => this.#idle.push(released),
      mutators: ["query"],
    });
  }

  [Symbol.dispose](): void {
    for (const socket of this.#sockets) socket.destroy();
  }

  async #connect(): Promise<Connection> {
    const socket = connect(this.#port, "127.0.0.1");
    this.#sockets.push(socket);
    await once(socket, "connect");
    return new Connection(socket);
  }
}
