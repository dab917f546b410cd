import 'reflect-metadata';
import type { Cache } from '@unstale/core';
import type { Database, Row } from '@unstale/dbal';
import { injectCache } from '@unstale/di';
import { inject, injectable } from 'tsyringe';
import { LATEST, MOST_DISCUSSED, SECTIONS } from './news-queries.js';

export interface CategoryPage {
  readonly latest: Row[];
  readonly mostDiscussed: Row[];
  readonly sections: Row[];
}

@injectable()
export class NewsService {
  constructor(
    @inject('db') private readonly db: Database,
    @injectCache('news_pages') private readonly pages: Cache<CategoryPage>,
  ) {}

  /** It needs no tags: the page depends on the rows and columns that its queries read. */
  categoryPage(category: number): Promise<CategoryPage> {
    return this.pages.getOrSet(`category:${category}`, () => this.buildCategoryPage(category));
  }

  async buildCategoryPage(category: number): Promise<CategoryPage> {
    return {
      latest: await this.db.query(LATEST, { category }),
      mostDiscussed: await this.db.query(MOST_DISCUSSED),
      sections: await this.db.query(SECTIONS),
    };
  }

  async retitle(uid: number, title: string): Promise<void> {
    await this.db.update('articles', { title }, { uid });
  }
}
