import type { Socket } from 'node:net';
import type { Connection } from './connection.js';

/** Keeps connections for another request, up to a number: past it, the one that has waited longest is closed. */
export class ConnectionPool {
  private readonly byRoute = new Map<string, Connection[]>();
  /** Each kept connection's route, oldest first. */
  private readonly routes = new Map<Connection, string>();
  private readonly sockets = new Set<Socket>();

  constructor(private readonly maxKept: number) {}

  /** Follows a new connection until its socket closes. */
  adopt(connection: Connection, socket: Socket): void {
    this.sockets.add(socket);
    socket.once('close', () => {
      this.sockets.delete(socket);
      this.forget(connection);
    });
  }

  /** The most recently used, which is the least likely to have been closed by its server. */
  take(route: string): Connection | undefined {
    const connection = this.byRoute.get(route)?.findLast(({ isFree }) => isFree);
    if (connection && !connection.isShared) this.forget(connection);
    return connection;
  }

  keep(route: string, connection: Connection): void {
    this.forget(connection);
    this.routes.set(connection, route);
    const siblings = this.byRoute.get(route);
    if (siblings) siblings.push(connection);
    else this.byRoute.set(route, [connection]);
    if (this.routes.size <= this.maxKept) return;
    const [oldest = connection] = this.routes.keys();
    this.forget(oldest);
    oldest.retire();
  }

  close(): void {
    for (const socket of this.sockets) socket.destroy();
  }

  private forget(connection: Connection): void {
    const route = this.routes.get(connection);
    if (route === undefined) return;
    this.routes.delete(connection);
    const siblings = this.byRoute.get(route) ?? [];
    if (siblings.length > 1) siblings.splice(siblings.lastIndexOf(connection), 1);
    else this.byRoute.delete(route);
  }
}
