/* The named sets of equations, built in from the files in equations/. docs/manufactured.md gives
 * their format. */
#ifndef REFERENCES_EQUATIONS_H
#define REFERENCES_EQUATIONS_H

/* A file's name and then its content, for each file, and then NULL. */
extern const char *const EQUATION_SETS[];

#endif
