import { mayActAs, type Role } from '@grindtwin/contracts';
import type { RequestHandler } from 'express';
import { HttpProblem } from '../api/problem';
import type { Access } from './access';

/** Lets a request on only if its caller has a role. Null lets anyone on. */
export function requireRole(access: Access, needed: Role | null): RequestHandler {
  return (request, response, next) => {
    const { user, role } = access.callerOf(request.headers);
    if (needed === null || mayActAs(role, needed)) {
      next();
      return;
    }
    if (user !== null)
      throw new HttpProblem(403, `This needs the ${needed} role, and ${user} has ${role}.`);
    response.set('WWW-Authenticate', 'Bearer realm="grindtwin"');
    throw new HttpProblem(401, 'Sign in first, or send a token as "Authorization: Bearer TOKEN".');
  };
}
