import { z } from 'zod';

export const renderSchema = z.boolean();
