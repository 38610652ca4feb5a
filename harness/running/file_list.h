#include "harness/case/file_digests.h"
