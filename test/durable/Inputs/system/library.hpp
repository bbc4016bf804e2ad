#pragma once

struct Open {
  int count;
};

class Closed {
  int count;
};
