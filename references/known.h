/* The catalogue of known solutions and published tables, built in from the files in known/.
 * docs/known.md gives their format. */
#ifndef REFERENCES_KNOWN_H
#define REFERENCES_KNOWN_H

/* A file's name and then its content, for each file, and then NULL. */
extern const char *const KNOWN_ENTRIES[];

#endif
