/* Published tables, built in from the files in tables/. docs/checks.md gives their format. */
#ifndef REFERENCES_TABLES_H
#define REFERENCES_TABLES_H

/* A file's name and then its content, for each file, and then NULL. */
extern const char *const PUBLISHED_TABLES[];

#endif
