<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="machgate" tests="2" failures="1" errors="0" time="0.031">
  <testsuite name="sample" tests="2" failures="1" errors="0" skipped="0" time="0.012" file="case.json">
    <properties>
      <property name="title" value=""/>
      <property name="label" value="expect"/>
    </properties>
    <testcase classname="sample" name="expect mass" time="0.006">
      <system-out>mass at the end is 1.5, and may be at least 1 (step 1, t = 0.01)</system-out>
    </testcase>
    <testcase classname="sample" name="too much" time="0.006">
      <failure type="expect" message="mass at the end is 1.5, but must be at least 2 (step 1, t = 0.01)">mass at the end is 1.5, but must be at least 2 (step 1, t = 0.01)&#10;claim: In each selected run, mass at the end is at least 2.&#10;repeat: machgate run case.json</failure>
    </testcase>
  </testsuite>
</testsuites>
